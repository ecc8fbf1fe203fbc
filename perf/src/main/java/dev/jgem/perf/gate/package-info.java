/**
 * The regression gate, which compares the speed and recall of two git revisions. Start reading at
 * {@link dev.jgem.perf.gate.GateCommand}.
 */
@NullMarked
package dev.jgem.perf.gate;

import org.jspecify.annotations.NullMarked;
