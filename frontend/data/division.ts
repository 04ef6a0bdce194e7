/** The DATA DIVISION. */

import { parseReportDescription, resolveReports } from "../report/parse.ts";
import { parseScreenSection } from "../screen/section.ts";
import type { Parser } from "../syntax/parser.ts";
import { atDataHeader } from "./clauses.ts";
import { parseFileDescription } from "./file-description.ts";
import { resolveFile, resolveInteger } from "./files.ts";
import { setInitialValues } from "./initial.ts";
import { descendants, type Item, isWithin, recordOf, refTo } from "./item.ts";
import { resolve } from "./lookup.ts";
import { parseRecords } from "./records.ts";

export const COMMUNICATION = "the communication module (COMMUNICATION SECTION)";

function resolveTable(p: Parser, table: Item): void {
  const { occurs } = table;
  if (!occurs) return;
  if (occurs.dependingName) {
    occurs.dependingItem = resolveInteger(p, occurs.dependingName, (item) => recordOf(item) === recordOf(table));
    occurs.dependingOn = refTo(occurs.dependingItem);
  }
  for (const { name, descending } of occurs.keyNames) {
    const item = resolve(p, name, (candidate) => isWithin(candidate, table));
    if (!isWithin(item, table)) p.fail(name.token, `the key ${name.token.written} is not part of this table`);
    occurs.keys.push({ item, descending });
  }
}

function resolveNames(p: Parser): void {
  const { unit } = p;
  for (const record of unit.records) {
    if (record.typedef) continue;
    for (const item of descendants(record))
      if (item.occurs && !p.attempt(() => resolveTable(p, item))) item.broken = true;
  }
  for (const entry of unit.files.values()) {
    if (entry.broken) continue;
    entry.broken = !p.attempt(() => {
      const { token } = entry;
      if (!entry.described)
        p.undefinedName(token, `the file ${token.written} has no FD entry in the FILE SECTION`, () => undefined);
      entry.file = resolveFile(p, entry);
    });
  }
  for (const record of [...unit.records, ...unit.screenRecords]) setInitialValues(p, record);
  resolveReports(p);
}

function refuseSection(p: Parser, feature: string): void {
  p.reporter.error(p.tokens[p.index - 2], `${feature} is not supported`);
  p.reporter.declarationsLost = true;
  while (!atDataHeader(p)) p.next();
}

// communication = ("CD" name "FOR"? ("INPUT" | "OUTPUT" | "I-O") "." entry*)*
// With no clauses, and with every statement that could use it refused, such an entry only declares storage.
function parseCommunicationSection(p: Parser): void {
  const start = p.index;
  p.period();
  while (p.eat("CD")) {
    const name = p.next();
    p.eat("FOR");
    if (!p.eat("INPUT", "OUTPUT", "I-O") || !p.eat(".")) {
      p.index = start;
      refuseSection(p, COMMUNICATION);
      p.unit.unknownNames.add(COMMUNICATION);
      while (p.eat("CD")) while (!atDataHeader(p)) p.next();
      return;
    }
    p.reporter.warning(name, `${COMMUNICATION} is not supported, so this entry only declares storage`);
    p.unit.queues.add(name.text);
    parseRecords(p, "working-storage");
  }
}

// data-division = "DATA" "DIVISION" "." (section-name "SECTION" "." (file-description | report-description | entry)*)*
// `recover` is called at anything else, and tells whether the division goes on.
export function parseDataDivision(p: Parser, recover: () => boolean): void {
  if (p.eatPhrase("DATA", "DIVISION")) p.period();
  for (;;) {
    const section = p.peek().text === "SECTION" ? p.token.text.toLowerCase() : "";
    if (p.at("FD", "SD")) parseFileDescription(p);
    else if (p.at("RD")) parseReportDescription(p);
    else if ((p.token.kind === "number" || p.at("EXEC")) && !atDataHeader(p)) parseRecords(p, "working-storage");
    else if (p.eatPhrase("SCREEN", "SECTION")) parseScreenSection(p);
    else if (p.eatPhrase("COMMUNICATION", "SECTION")) parseCommunicationSection(p);
    else if (p.eatPhrase("FILE", "SECTION") || p.eatPhrase("REPORT", "SECTION")) p.period();
    else if (section === "working-storage" || section === "local-storage" || section === "linkage") {
      p.index += 2;
      p.period();
      parseRecords(p, section);
    } else if (!recover()) break;
  }
  resolveNames(p);
}
