package dev.jgem.internal.events;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;

/**
 * The Flight Recorder event for one search. Users rely on the names of the event and its fields.
 */
@Name("dev.jgem.Search")
@Label("Search")
@Category("jgem")
@StackTrace(false)
public final class SearchEvent extends Event {
  public String index = "";
  public int queryTokens;
  public int hits;
  public boolean partial;
  public int threads;
  @Timespan public long waitTime;
  @Timespan public long tableTime;
  @Timespan public long candidateTime;
  @Timespan public long rescoreTime;
  @Timespan public long rerankTime;
  public int visited;
  public int candidates;
  public int rescored;
  public int reranked;
}
