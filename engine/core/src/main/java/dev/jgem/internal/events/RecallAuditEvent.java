package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;

/**
 * The Flight Recorder event for one audit, with the updated estimate for the search's effort level.
 * Users rely on the names of the event and its fields.
 */
@Name("dev.jgem.RecallAudit")
@Label("Recall audit")
@Category("jgem")
@StackTrace(false)
public final class RecallAuditEvent extends Event {
  public String index = "";
  public double searchRecall;
  public boolean exact;
  public double effortLevel;
  public double aim;
  public double recall;
  public double lowerBound;
  public double upperBound;
  public int audits;
  public int exactAudits;
  public boolean belowAim;
}
