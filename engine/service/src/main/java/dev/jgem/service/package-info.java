/**
 * Integrations for running an index in a service. The three parts are independent, and each needs
 * only its own library:
 *
 * <ul>
 *   <li>{@link dev.jgem.service.IndexMetrics} and {@link dev.jgem.service.RecallMetrics} need
 *       Micrometer.
 *   <li>{@link dev.jgem.service.IndexContentRetriever}, {@link dev.jgem.service.IndexIngestor} and
 *       {@link dev.jgem.service.MaxSimScoringModel} need LangChain4j.
 *   <li>{@link dev.jgem.service.QueryJournal} needs Chronicle Bytes.
 * </ul>
 */
@NullMarked
package dev.jgem.service;

import org.jspecify.annotations.NullMarked;
