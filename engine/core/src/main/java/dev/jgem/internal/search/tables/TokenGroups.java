package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;

/**
 * Finds the groups of nearly equal tokens in one block of a query, such as the mask tokens that pad
 * a ColBERT query. Treated separately, such tokens would all choose the same few clusters and
 * posting lists. A group of n tokens instead chooses as many as n different tokens would, which
 * matches the group's weight in the score.
 *
 * <p>Only the thread that runs the search may use it.
 */
public final class TokenGroups {
  /** Two tokens are nearly equal below this squared distance. Unrelated tokens are at about 2. */
  private static final float NEAR = 0.4f;

  /**
   * The size of the smallest group. For fewer tokens, a separate ranking costs more than it gains.
   */
  private static final int MIN_SIZE = 5;

  /** For each group, a bit mask of its lanes. */
  public final int[] members = new int[FloatPanel.WIDE];

  public int count;

  /** A bit mask of the lanes that belong to any group. */
  public int grouped;

  private final WorkingSpace space;
  private final boolean l2;
  private final RowBlock rows;
  private final float[] products =
      new float[RowBlock.padded(FloatPanel.WIDE + 1) * FloatPanel.WIDE];

  /** The unit vector along the corpus's mean, or zero under L2. */
  private final float[] axis;

  /** Each token's product with {@link #axis}. */
  private final float[] onAxis = new float[FloatPanel.WIDE];

  TokenGroups(WorkingSpace space, int dimensions, MetricCode metric) {
    this.space = space;
    l2 = metric == MetricCode.L2;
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

  /**
   * Groups the tokens of a panel, which holds the query's tokens from {@code firstToken} on. It
   * repeatedly takes the ungrouped token with the most ungrouped neighbours, and groups them.
   */
  void find(QueryTokens query, int firstToken, FloatPanel panel) {
    int lanes = panel.count();
    System.arraycopy(query.rows, firstToken * axis.length, rows.values, 0, lanes * axis.length);
    if (l2) {
      space.convertInPlace(rows.values, lanes);
    }
    System.arraycopy(axis, 0, rows.values, lanes * axis.length, axis.length);
    Kernels.BEST.dots(panel, rows, lanes + 1, products, 0, FloatPanel.WIDE);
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
   * Returns a bit mask of the tokens that are nearly equal to one token. Under L2 it compares
   * distances. Otherwise it compares angles after removing the direction of the corpus's mean,
   * which all documents share and which so cannot tell them apart.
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

  /** Returns the number of tokens in a lane's group, or 1 if the lane is in no group. */
  int sizeOf(int lane) {
    for (int group = 0; group < count; group++) {
      if ((members[group] >>> lane & 1) != 0) {
        return Integer.bitCount(members[group]);
      }
    }
    return 1;
  }

  /** Sums one row of a score matrix over the lanes whose bits are set. */
  static float sum(float[] scores, int rowStart, int lanes) {
    float sum = 0;
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      sum += scores[rowStart + Integer.numberOfTrailingZeros(rest)];
    }
    return sum;
  }
}
