/**
 * Secant rounds that see a model only through dot products, so that it can live on the executors in
 * slices by feature (Chen, Wang and Zhou, 2014). Begin with {@link
 * io.proxfit.solver.newton.sliced.SlicedMethod}. Not public API.
 */
package io.proxfit.solver.newton.sliced;
