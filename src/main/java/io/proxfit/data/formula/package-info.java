/**
 * R's notation for models. It is parsed into variables and terms, and knows nothing of cells. Not
 * public API.
 */
package io.proxfit.data.formula;
