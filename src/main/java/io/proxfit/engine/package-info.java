/**
 * Blocks that answer a fit's questions, as solvers see them, and such blocks in one JVM's memory.
 */
package io.proxfit.engine;
