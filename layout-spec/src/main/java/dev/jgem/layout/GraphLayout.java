package dev.jgem.layout;

/**
 * A record of the graph file: an int32 count, then a fixed number of int32 slots for neighbours.
 */
public final class GraphLayout {
  /** Slots that only shortcuts may fill. With them, a record at M = 24 is four cache lines. */
  private static final int SHORTCUT_SLOTS = 5;

  private GraphLayout() {}

  /** The most neighbours that are chosen for being near. */
  public static int nearSlots(int degree) {
    return 2 * degree;
  }

  /** Near neighbours, one link for each of the document's clusters to repair it, and shortcuts. */
  public static int slots(int degree) {
    return nearSlots(degree) + ClusterLayout.MAX_MEMBERSHIPS + SHORTCUT_SLOTS;
  }

  /** A record of the revisions file: the int32 of a document, then its graph record. */
  public static int revisionBytes(int degree) {
    return 4 + recordBytes(degree);
  }

  public static int recordBytes(int degree) {
    return 4 * (1 + slots(degree));
  }
}
