/** Metrics, LangChain4j and the query journal. Each class needs only the library that it names. */
@NullMarked
package dev.jgem.service;

import org.jspecify.annotations.NullMarked;
