/** Seeded data from known models, for generate, the experiments and the tests. Not public API. */
package io.proxfit.synthetic;
