// The rows that a message is judged by. Many are for another security mechanism, and those are sorted out only once.
import type { Check, Subject } from '../../conformance/check.js';
import { applies } from '../../conformance/check.js';
import { known } from '../../conformance/finding.js';
import { contentTable, defaultChecks, kindOf } from '../../conformance/tables/index.js';

const tables = new Map<string, readonly Check[]>();

/** Any message under this profile and mechanism. A condition that asks for more is undecidable, so its row stays. */
function anyMessage({ profile, security }: Subject): Subject {
  return new Proxy({ profile, security } as Subject, {
    get: (facts, name: keyof Subject) => known(facts[name], 'the message'),
  });
}

export function rowsFor(subject: Subject): readonly Check[] {
  const kind = kindOf(subject.message);
  const key = `${subject.profile} ${subject.security} ${kind}`;
  let table = tables.get(key);
  if (!table) {
    table = contentTable(subject.profile, kind).filter((check) => applies(check, anyMessage(subject)));
    tables.set(key, table);
  }
  return defaultChecks(subject, table);
}
