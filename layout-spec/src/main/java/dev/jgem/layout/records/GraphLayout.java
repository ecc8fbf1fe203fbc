package dev.jgem.layout.records;

/**
 * The layouts of the graph file and the revisions file. A document's graph record is an int32 count
 * of neighbours, and then a fixed number of int32 slots that hold them. The parameter {@code
 * degree} is the paper's M.
 */
public final class GraphLayout {
  /** The slots reserved for shortcuts. With five, a record at M = 24 fills four cache lines. */
  private static final int SHORTCUT_SLOTS = 5;

  private GraphLayout() {}

  /** Returns the most links that a document may have to its near neighbours. */
  public static int nearSlots(int degree) {
    return 2 * degree;
  }

  /**
   * Returns the number of slots in a record. There are slots for the near neighbours, for one link
   * in each of the document's clusters that keeps the cluster connected, and for shortcuts.
   */
  public static int slots(int degree) {
    return nearSlots(degree) + ClusterLayout.MAX_MEMBERSHIPS + SHORTCUT_SLOTS;
  }

  /** Returns the size of a revision, which is an int32 document number and a graph record. */
  public static int revisionBytes(int degree) {
    return 4 + recordBytes(degree);
  }

  public static int recordBytes(int degree) {
    return 4 * (1 + slots(degree));
  }
}
