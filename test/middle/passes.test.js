// For each optimisation: a program where it fires, and a near one where it must not.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { build, program } from "../support/run.js";

const irOf = (data, procedure, after = "fold-initial") => build(program(data, procedure), { emit: "ir", after });
const count = (text, pattern) => text.match(new RegExp(pattern, "g"))?.length ?? 0;
const loop = (body) => `ACCEPT N PERFORM VARYING I FROM 1 BY 1 UNTIL I > N ${body} END-PERFORM`;
const COUNTERS = "01 I PIC 9(4) COMP. 01 N PIC 9(4).";

/** The pass `fires` on one procedure and `holds` back on the other. Firing leaves `made` in the IR, or takes `gone` out. */
function contrast(name, { data, fires, holds, gone, made, after }) {
  test(name, async () => {
    const [changed, kept] = [await irOf(data, fires, after), await irOf(data, holds, after)];
    assert.not.match(made ? kept : changed, made ?? gone);
    assert.match(made ? changed : kept, made ?? gone);
  });
}

contrast("resolve-performs and inline leave a call only where PERFORM recurses", {
  data: COUNTERS,
  fires: "M. ACCEPT N PERFORM A THRU B PERFORM B STOP RUN. A. IF N > 5 GO TO B. ADD 1 TO N. B. DISPLAY N.",
  holds: "M. ACCEPT N PERFORM A STOP RUN. A. IF N > 5 SUBTRACT 1 FROM N PERFORM A DISPLAY N.",
  gone: /call name=(?!MAIN\.|closeFiles)/,
});

contrast("guard-recursion counts depth only in a recursion, and not in a GO TO that abandons its PERFORM", {
  data: COUNTERS,
  fires: "M. ACCEPT N PERFORM A STOP RUN. A. IF N > 5 SUBTRACT 1 FROM N PERFORM A DISPLAY N.",
  holds: "M. ACCEPT N PERFORM A STOP RUN. A. IF N > 5 GO TO M.",
  made: /nested more than/,
});

contrast("ranges drops a subscript check that the loop proves", {
  data: `${COUNTERS} 01 T. 05 E PIC X OCCURS 50.`,
  fires: 'PERFORM VARYING I FROM 1 BY 1 UNTIL I > 50 MOVE "A" TO E (I) END-PERFORM DISPLAY T.',
  holds: 'PERFORM VARYING I FROM 1 BY 1 UNTIL I > 51 MOVE "A" TO E (I) END-PERFORM DISPLAY T.',
  gone: /subscript/,
});

contrast("ranges trusts no PICTURE of an item that any bytes can reach", {
  data: "01 G. 05 D PIC 9. 01 T. 05 E PIC X OCCURS 10.",
  fires: "ACCEPT D DISPLAY E (D + 1).",
  holds: "ACCEPT G DISPLAY E (D + 1).",
  gone: /subscript/,
});

contrast("promote keeps a packed total in a machine integer, unless another number shares its bytes", {
  data: `${COUNTERS} 01 G. 05 T PIC S9(9) COMP-3. 05 U REDEFINES T PIC S9(7) COMP-3. 01 S PIC -(9)9.`,
  fires: `${loop("ADD I TO T")} MOVE T TO S DISPLAY S.`,
  holds: `${loop("ADD I TO T")} MOVE U TO S DISPLAY S.`,
  gone: /store\.num.*format=packed/,
});

contrast("locals carries a promoted item round a loop, unless a pointer can reach it", {
  data: `${COUNTERS} 01 T PIC 9(9). 01 P POINTER.`,
  fires: `${loop("ADD I TO T")} DISPLAY T.`,
  holds: `SET P TO ADDRESS OF T DISPLAY P ${loop("ADD I TO T")} DISPLAY T.`,
  made: /^b\d+\(.*holds=0\.\.999999999/m,
});

contrast("simplify forwards a stored number to its load, unless a group move comes between", {
  data: "01 G. 05 A PIC S9(5) COMP-3. 01 H PIC X(3). 01 B PIC 9(7). 01 N PIC 9(4).",
  fires: "ACCEPT N ACCEPT H MOVE N TO A MOVE A TO B DISPLAY B G.",
  holds: "ACCEPT N ACCEPT H MOVE N TO A MOVE H TO G MOVE A TO B DISPLAY B G.",
  gone: /load\.num.*format=packed/,
});

contrast("dead-stores drops a store that is overwritten unread", {
  data: "01 A PIC X(9). 01 B PIC X(9). 01 C PIC X(9).",
  fires: "ACCEPT B ACCEPT C MOVE ALL '*' TO A MOVE C TO A DISPLAY A.",
  holds: "ACCEPT B ACCEPT C MOVE ALL '*' TO A MOVE C TO A (1:8) DISPLAY A.",
  gone: /fill v\d+, 42:/,
});

contrast("fractions takes the 38 places out of an inner division, unless its error could be magnified", {
  data: "01 A PIC 9(7)V99. 01 B PIC 9(5). 01 C PIC 9(5). 01 HUGE PIC 9(37). 01 R PIC 9(9)V99.",
  fires: "ACCEPT A ACCEPT C COMPUTE R = A / 365 * C DISPLAY R.",
  holds: "ACCEPT A ACCEPT HUGE COMPUTE R = A / 365 * HUGE DISPLAY R.",
  gone: /0{30}:int/,
});

contrast("fractions turns a constant quotient into a ratio, unless its error could be magnified", {
  data: "01 A PIC S9(7)V99. 01 HUGE PIC 9(38). 01 R PIC S9(9)V99.",
  fires: "ACCEPT A COMPUTE R ROUNDED = A * (1 + .0325 / 12) DISPLAY R.",
  holds: "ACCEPT HUGE COMPUTE R ROUNDED = HUGE * (1 + .0325 / 12) * 10000 DISPLAY R.",
  gone: /3{30}:int|0{30}:int/,
});

contrast("fold-initial makes first values data, unless the program can be cancelled", {
  data: "01 A PIC X(4) VALUE 'WXYZ'.",
  fires: "DISPLAY A ACCEPT A.",
  holds: "DISPLAY A ACCEPT A CANCEL 'MAIN' CALL 'MAIN'.",
  made: /area A 4 0="WXYZ"/,
});

contrast("SEARCH becomes a scan, unless what it seeks changes with the index", {
  data: "01 T. 05 E OCCURS 50 INDEXED BY X. 10 K PIC X(4). 10 L PIC X(4). 01 W PIC X(4).",
  fires: "ACCEPT T ACCEPT W SEARCH E WHEN K (X) = W DISPLAY L (X).",
  holds: "ACCEPT T ACCEPT W SEARCH E WHEN K (X) = L (X) DISPLAY L (X).",
  made: /= scan /,
});

const evaluate = (keys) => `ACCEPT N EVALUATE N ${keys.map((key) => `WHEN ${key} DISPLAY "${key}"`).join(" ")}.`;
contrast("switches makes a jump table of close cases, and not of a few distant ones", {
  data: COUNTERS,
  fires: evaluate([1, 2, 3, 5, 6, 9]),
  holds: evaluate([1, 900, 2000, 3500, 6000, 9000]),
  made: /\n {2}switch /,
  after: "switches",
});

contrast("expand-numbers writes a conversion out in a loop, and calls the runtime elsewhere", {
  data: `${COUNTERS} 01 G. 05 P PIC S9(9) COMP-3.`,
  fires: `${loop("MOVE I TO P DISPLAY G")}.`,
  holds: "ACCEPT N MOVE N TO P DISPLAY G.",
  gone: /name=storeNumber/,
  after: "expand-numbers",
});

contrast("expand-integers multiplies in one instruction where the product is known to fit", {
  data: "01 G. 05 A PIC 9(7). 05 B PIC 9(7). 05 C PIC 9(17). 01 R PIC 9(18).",
  fires: "ACCEPT G COMPUTE R = A * B DISPLAY R.",
  holds: "ACCEPT G COMPUTE R = A * C DISPLAY R.",
  gone: /name=(pair|wide)Mul/,
  after: "expand-integers",
});

test("hoist moves a load before its loop, unless the loop writes those bytes", async () => {
  const data = `${COUNTERS} 01 G. 05 P PIC X(4). 05 Q REDEFINES P PIC 9(4). 05 R REDEFINES P PIC 99. 01 T PIC 9(9).`;
  const isInLoop = async (more) => {
    const text = await irOf(data, `ACCEPT G ${loop(`ADD Q TO T ${more}`)} DISPLAY T R.`, "hoist");
    return text.search(/i8x16|i32x4|i16x8|load v\d+ size=4/) > text.search(/^b\d+\(v/m);
  };
  assert.equal([await isInLoop(""), await isInLoop("MOVE I TO R")], [false, true]);
});

test("SEARCH ALL looks ahead in a long table, and not in a short one", async () => {
  const probes = async (length) => {
    const data = `01 T. 05 E OCCURS ${length} ASCENDING K INDEXED BY X. 10 K PIC X(4). 01 W PIC X(4).`;
    return count(await irOf(data, "ACCEPT T ACCEPT W SEARCH ALL E WHEN K (X) = W DISPLAY W."), "= compare ");
  };
  assert.equal([await probes(500), await probes(8)], [4, 1]);
});

test.run();
