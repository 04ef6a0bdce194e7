export {
  estimateExponential,
  estimateLogarithm,
  estimatePower,
  estimateRoot,
  estimateWholePower,
} from "./estimated-functions";
export {
  estimateCopy,
  estimateDifference,
  estimatedOrder,
  estimatedUnits,
  estimateFloat,
  estimateInteger,
  estimateMagnitude,
  estimateNegation,
  estimateProduct,
  estimateQuotient,
  estimateShift,
  estimateSum,
  storeEstimate,
} from "./estimates";
export { deEdit, editNumber, isValidNumber, loadNumber, storeNumber } from "./fields";
export { compareFloats, loadFloat, storeFloat } from "./floats";
export { power, powerFailed } from "./powers";
export { parseNumber, spellFloat, spellNumber } from "./spelling";
export {
  lastScale,
  pairDiv,
  pairMul,
  pairRem,
  wideAbs,
  wideAdd,
  wideCompare,
  wideConstant,
  wideDiv,
  wideHigh,
  wideLowWord,
  wideMul,
  wideRem,
  wideShift,
  wideSub,
} from "./wide";
