/**
 * The OpenSearch plug-in: a field type, a query and a codec. Its API is the REST requests in
 * docs/opensearch.md. Start at {@link dev.jgem.opensearch.internal.JgemPlugin}.
 */
@NullMarked
package dev.jgem.opensearch.internal;

import org.jspecify.annotations.NullMarked;
