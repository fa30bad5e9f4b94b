// How to review, and what the document holds.
import { SUITE_VERSION } from '../../package.js';
import type { Review } from '../../results/review.js';
import { bySource } from '../../results/sources.js';
import { anchor, markup, type Markup } from '../markup.js';
import { callBadge, link, ownBadge, row, table } from '../page.js';
import { count } from '../../text.js';
import { isOwn, OWN_LEGEND } from '../wording.js';
import { LAB_MARK } from './small-print.js';

export function firstPage({ features, tables }: Review): Markup {
  const contents = bySource([...features.entries()], ([, feature]) => feature).map(([{ title }, members]) =>
    table(
      { [title]: 86, Scenarios: 14 },
      members.map(([place, feature]) =>
        row([[link(anchor('feature', place), feature.name), ownBadge(feature), callBadge(feature)], feature.scenarios]),
      ),
    ),
  );
  return markup`<nav>${tables.length > 0 && link('tables', 'Default messages')} ${link('glossary', 'Glossary')} ${link('signature', 'Reviewer')}</nav>
    <p>This document has ${count(features.length, 'test case')}. Version ${SUITE_VERSION} of the suite made it from the files that
    it runs, and it holds no results. The UE is the device under test. The SS, or System Simulator, plays the network.
    ${features.some(isOwn) && OWN_LEGEND}</p>
    <h2>How to review</h2>
    <ol>
    <li>Lay a test case beside the clause that it follows. Read its description, and above all any <b>Readings</b>: they
    say what we decided where the source contradicts itself or leaves room.</li>
    <li>Tick a step if it says what the source says: who sends which message, for what, over which security associations,
    and how soon. The numbers, tables and XML in a step are the values that the test uses.</li>
    <li>Go through the source once more, and look for a fact that no step has.</li>
    <li>Compare <b>What the SS sends</b> with the message contents of the source. The suite made these messages as it
    played the test with its own reference UE. XML that it sends on one line is laid out here. The messages
    within a generic procedure of Annex C are left out.</li>
    <li>Compare the default messages of the UE, after the last test case, with Annex A of TS 34.229-1 or the case's own source.</li>
    <li>Give your name, the date and your remarks on the last page. In a browser, print the document or save it as PDF
    before you close it, as it does not store your ticks.</li>
    </ol>
    <h3>How to read a step</h3>
    <ul>
    <li><b>Given</b> states the initial conditions, <b>When</b> the procedure, and <b>Then</b> the test requirements.
    <b>And</b> continues the word before it. Checks under <b>Further checks</b> go beyond the source's test requirements.</li>
    <li>What you tick is the step's own text. The small print says what the suite does for it, once in each test case,
    and what it checks there.</li>
    <li>${LAB_MARK} marks a condition that the suite cannot check.</li>
    <li>A <var>&lt;marked name&gt;</var> takes its value from the table of variants. A {name in braces} in XML is filled
    in from the UE's registration.</li>
    <li>A scenario ends in PASS, in FAIL if the UE breaks a requirement, or in INCONC (inconclusive) if the test could not
    show its purpose, as after a fault in the preamble, the Given steps. One that does not apply to a UE is NOT_APPLICABLE.</li>
    </ul>
    <h2>Test cases</h2>
    ${contents}`;
}
