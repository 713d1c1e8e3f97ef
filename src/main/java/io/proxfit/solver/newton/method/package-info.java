/**
 * What the default solver's methods share: their interface, the verdict on their progress, and
 * costs.
 */
package io.proxfit.solver.newton.method;
