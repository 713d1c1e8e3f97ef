/**
 * From a table to a stored model: the one path that the command train and the estimator ProxFormula
 * share. Not public API.
 */
package io.proxfit.workflow;
