/**
 * Reads and writes users' files (documents, queries, runs and relevance judgments), and evaluates
 * runs. Start with {@link dev.jgem.io.Input} for documents and queries, and with {@link
 * dev.jgem.io.Evaluation} for retrieval metrics. An <i>item</i> is a document or a query. A
 * <i>run</i> is a ranked list of documents for each query.
 *
 * <p>A missing or malformed file causes an {@link dev.jgem.InvalidInputException}, whose message
 * names the file, the item and the cause. Other failures to read or write cause an {@link
 * java.io.IOException}.
 *
 * <p>Only one thread at a time may use a reader or a writer. An interrupt may close the underlying
 * file and make the call fail. The caller should then close the reader or writer.
 */
@NullMarked
package dev.jgem.io;

import org.jspecify.annotations.NullMarked;
