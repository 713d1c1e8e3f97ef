/**
 * Paths of the penalty, and the choice among their models on rows that were held out. Not public
 * API.
 */
package io.proxfit.selection;
