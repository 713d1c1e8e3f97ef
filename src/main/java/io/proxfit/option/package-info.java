/**
 * Every option, declared once. The flags, the Spark and Python parameters, the identity of a
 * checkpoint and the manual's table all follow from these declarations.
 */
package io.proxfit.option;
