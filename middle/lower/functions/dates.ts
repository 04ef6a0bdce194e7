export const DATE_NUMBERS = {},
  DATE_TEXTS = {};
