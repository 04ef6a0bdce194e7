export const TEXT_NUMBERS = {},
  TEXTS = {};
