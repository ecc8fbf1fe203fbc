/**
 * Runs one query against an index or a set of shards. Start reading at {@link
 * dev.jgem.internal.search.Searcher}.
 *
 * <p>A search has four stages. Each stage after the first scores fewer documents, more accurately,
 * than the stage before.
 *
 * <ol>
 *   <li><b>Score tables.</b> The query's tokens are scored against the codebook's centroids.
 *   <li><b>Candidates.</b> The posting lists or the graph propose documents. Each gets its qCH,
 *       which is MaxSim with every document token replaced by its centroid.
 *   <li><b>Rescoring.</b> The best candidates are scored from their centroids plus their residuals.
 *   <li><b>Rerank.</b> The best rescored candidates get their exact MaxSim.
 * </ol>
 *
 * <p>The stages have no fixed depth. Each continues until the true hits that it expects to lose by
 * stopping are few enough. The comments in these packages use the following terms.
 *
 * <ul>
 *   <li>The <b>bar</b> is the score of the k-th best document so far. A <b>hit</b> is a document
 *       among the best k, and a <b>miss</b> is a true hit that the search does not find.
 *   <li>A <b>risk</b> is the share of the true hits that a stage may expect to miss by stopping.
 *   <li>An <b>attempt</b> is one pass through the stages in one shard. A hard query gets wider
 *       attempts, and finally an exact scan.
 *   <li>The <b>budget</b> is the estimated cost that stages 1 to 3 may incur in a shard before an
 *       exact scan is preferred.
 *   <li>An <b>outlier</b> is a document token that lies far from its centroid. A <b>strange
 *       token</b> is a query token that lies about as far from its best centroid. A <b>strange
 *       group</b> is a large group of nearly equal strange tokens.
 *   <li>A <b>suspect</b> is a document that may be a hit although its centroids do not show it.
 * </ul>
 */
@NullMarked
package dev.jgem.internal.search;

import org.jspecify.annotations.NullMarked;
