/**
 * What a fitted model's coefficients are worth: standard errors, deviance and AIC. Not public API.
 */
package io.proxfit.inference;
