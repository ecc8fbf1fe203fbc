package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;

/**
 * The Flight Recorder event for the commit of a batch, with the numbers of documents that it added
 * and deleted. Users rely on the names of the event and its fields.
 */
@Name("dev.jgem.Commit")
@Label("Commit")
@Category("jgem")
public final class CommitEvent extends Event {
  public String index = "";
  public int added;
  public int deleted;
}
