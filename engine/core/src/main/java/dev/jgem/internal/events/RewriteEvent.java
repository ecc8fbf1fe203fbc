package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;

/** A compaction or a retraining. Its name and fields are part of the interface. */
@Name("dev.jgem.Rewrite")
@Label("Compaction or retraining")
@Category("jgem")
public final class RewriteEvent extends Event {
  public String index = "";
  public boolean retrained;
  public int documents;
}
