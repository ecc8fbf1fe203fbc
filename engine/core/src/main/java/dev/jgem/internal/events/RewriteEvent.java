package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;

/**
 * The Flight Recorder event for a compaction or a retraining. Users rely on the names of the event
 * and its fields.
 */
@Name("dev.jgem.Rewrite")
@Label("Compaction or retraining")
@Category("jgem")
public final class RewriteEvent extends Event {
  public String index = "";
  public boolean retrained;
  public int documents;
}
