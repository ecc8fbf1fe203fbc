package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;

/** A batch being made durable. Its name and fields are part of the interface. */
@Name("dev.jgem.Commit")
@Label("Commit")
@Category("jgem")
public final class CommitEvent extends Event {
  public String index = "";
  public int added;
  public int deleted;
}
