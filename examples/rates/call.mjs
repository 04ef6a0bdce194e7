// cobwasm build --library rates.cob && node call.mjs
import { load } from "./rates.js";

const library = await load();
const { offer } = library.rates({ loan: { principal: "25000.00", months: 48, creditGrade: "B" } });
console.log(offer.monthlyPayment);
