export const MATHEMATICS = {};
