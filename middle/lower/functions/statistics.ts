export const STATISTICS = {};
