/**
 * The one definition of how a table's columns become features. A {@link
 * io.proxfit.data.encoding.Term} states its features in the few operations of a {@link
 * io.proxfit.data.encoding.Target}, so terms and targets need not know each other.
 */
package io.proxfit.data.encoding;
