/**
 * A model as SQL or ONNX. {@link io.proxfit.export.Prediction} states it once, and an engine writes
 * that down. Not public API.
 */
package io.proxfit.export;
