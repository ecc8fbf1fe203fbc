package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;

/**
 * Finds the groups of nearly equal tokens in one block of a query, such as the masks that fill a
 * ColBERT query. On their own they would all open the same few clusters and lists. As a group they
 * read as many as that number of different tokens would, which suits their weight in the score.
 */
public final class TokenGroups {
  /** The squared distance within which tokens count as one, where unrelated ones have about 2. */
  private static final float NEAR = 0.4f;

  /** A smaller group gains less than its own selection of lists costs. */
  private static final int MIN_SIZE = 5;

  /** Each group's lanes, as bits. */
  public final int[] members = new int[FloatPanel.WIDE];

  public int count;

  /** The lanes that are in some group, as bits. */
  public int grouped;

  private final WorkingSpace space;
  private final boolean l2;
  private final RowBlock rows;
  private final float[] products =
      new float[RowBlock.padded(FloatPanel.WIDE + 1) * FloatPanel.WIDE];

  /** The unit vector along the corpus's mean, and each token's product with it. */
  private final float[] axis;

  private final float[] onAxis = new float[FloatPanel.WIDE];

  TokenGroups(WorkingSpace space, int dimensions, MetricCode similarity) {
    this.space = space;
    l2 = similarity == MetricCode.L2;
    rows = new RowBlock(FloatPanel.WIDE + 1, dimensions);
    axis = new float[dimensions];
    double squares = 0;
    for (int d = 0; d < dimensions; d++) {
      squares += (double) space.mean(d) * space.mean(d);
    }
    for (int d = 0; d < dimensions && squares > 0 && !l2; d++) {
      axis[d] = (float) (space.mean(d) / Math.sqrt(squares));
    }
  }

  /** Groups the tokens of a panel, which are those of the query from one on. */
  void find(QueryTokens query, int firstToken, FloatPanel panel) {
    int lanes = panel.count();
    System.arraycopy(query.rows, firstToken * axis.length, rows.values, 0, lanes * axis.length);
    if (l2) {
      space.enter(rows.values, lanes);
    }
    System.arraycopy(axis, 0, rows.values, lanes * axis.length, axis.length);
    Kernels.BEST.dots(panel, 0, rows, lanes + 1, products, 0, FloatPanel.WIDE);
    System.arraycopy(products, lanes * FloatPanel.WIDE, onAxis, 0, lanes);
    count = 0;
    grouped = 0;
    while (true) {
      int largest = 0;
      for (int lane = 0; lane < lanes; lane++) {
        int near = (grouped >>> lane & 1) == 0 ? neighbours(lane, lanes) & ~grouped : 0;
        largest = Integer.bitCount(near) > Integer.bitCount(largest) ? near : largest;
      }
      if (Integer.bitCount(largest) < MIN_SIZE) {
        return;
      }
      members[count++] = largest;
      grouped |= largest;
    }
  }

  /**
   * Under L2 it goes by distance. Otherwise it goes by angle, without the direction that all the
   * documents share, since that tells none of them from another.
   */
  private int neighbours(int lane, int lanes) {
    int near = 0;
    float own = product(lane, lane);
    for (int other = 0; other < lanes; other++) {
      float both = product(lane, other);
      float others = product(other, other);
      boolean isNear =
          l2
              ? own + others - 2 * both < NEAR
              : both > (1 - NEAR / 2) * (float) Math.sqrt((double) own * others);
      near |= isNear ? 1 << other : 0;
    }
    return near;
  }

  private float product(int a, int b) {
    return products[a * FloatPanel.WIDE + b] - onAxis[a] * onAxis[b];
  }

  /** The number of tokens in a lane's group, or 1 if it is in none. */
  int sizeOf(int lane) {
    for (int group = 0; group < count; group++) {
      if ((members[group] >>> lane & 1) != 0) {
        return Integer.bitCount(members[group]);
      }
    }
    return 1;
  }

  /** The sum of some lanes in one row of a score matrix. */
  static float sum(float[] scores, int rowStart, int lanes) {
    float sum = 0;
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      sum += scores[rowStart + Integer.numberOfTrailingZeros(rest)];
    }
    return sum;
  }
}
