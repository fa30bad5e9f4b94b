// The review document, as the command writes it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { review } from '../../dist/support/cli/review.js';
import { command } from '../support/command.js';
import { scratchFolder } from '../support/scratch.js';

const ENTITIES = { lt: '<', gt: '>', quot: '"', '#39': "'", amp: '&' };
const textOf = (html) => html.replace(/<[^>]*>/g, '').replace(/&(lt|gt|quot|#39|amp);/g, (_, name) => ENTITIES[name]);
const times = (text, part) => text.split(part).length - 1;
const stepWith = (html, words) =>
  html
    .split(/(?=<div class="step"|<h[234])/)
    .map(textOf)
    .find((step) => step.includes(words));
const rowOf = (html, id) =>
  html
    .match(/<tr><td>.*?<\/tr>/g)
    .filter((row) => row.includes(`<code>${id}</code>`))
    .map((row) => row.match(/<td>.*?<\/td>/g).map(textOf));

async function reviewOwn(feature, ...options) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'lab.feature'), feature);
  writeFileSync(
    join(folder, 'steps.mjs'),
    `import cucumber from '${pathToFileURL(resolve('node_modules/@cucumber/cucumber/lib/index.js'))}';
     cucumber.Given(/^the attenuator is set to (.*)$/, (_level) => {});`,
  );
  const args = ['review', 'lab.feature', '--import', 'steps.mjs', '--out', 'review.html', ...options];
  expect(await command(args, folder)).toMatchObject({ status: 0, stderr: '' });
  return readFileSync(join(folder, 'review.html'), 'utf8');
}

describe('the review of 11.2', () => {
  let html, text;
  beforeAll(async () => {
    html = await review(['11.2'], {});
    text = textOf(html);
  });

  it('opens with how to review, and ends with the reviewer', () => {
    expect(text).toMatch(/How to review.*11\.2\.1 Definition.*Glossary.*Name\s+Date\s+Remarks/s);
  });

  it('has each step of the outline once, with a box, under the heading of its comment', () => {
    const feature = readFileSync('features/3gpp/11.2-network-initiated-re-authentication.feature', 'utf8');
    const steps = feature.match(/(?<=^ {4})(Given|When|Then|And) .*/gm);
    expect(html.match(/<label><input type="checkbox">.*?<\/label>/g).map(textOf)).toEqual(steps);
    expect(html).toMatch(/<h4>11\.2\.5 Test requirements<\/h4><div class="step"[^>]*>\s*<label><input[^>]*><b>Then/);
    expect(html).toContain('<var>&lt;uses&gt;</var>');
    expect(html).toContain('<td>2</td><td>with GRUU</td>');
  });

  it('names what a step checks, and what the lab must see to', () => {
    expect(stepWith(html, 'step 3: the UE sends')).toMatch(/timing\.shortened\.not-late.*window 27 s to 33 s/s);
    expect(stepWith(html, 'of step 5 matches')).toContain('Checks: The rows of default message A.1.1, condition A2.');
    expect(stepWith(html, 'the UICC in the UE has')).toContain('The lab must see to this');
    expect(stepWith(html, 'the UE <uses>')).toMatch(/In variant 1:.*In variant 2:/s);
    expect(times(text, 'The SS sends the values of this table.')).toBe(1);
  });

  it('shows each message of the SS once, and what GRUUs change in it', () => {
    const starts = ['NOTIFY sip:', 'SIP/2.0 401 Unauthorized', 'SIP/2.0 200 OK'];
    expect(starts.map((start) => times(html, `<pre>${start}`))).toEqual([1, 1, 1]);
    expect(text).toMatch(/NOTIFY of step 1, variant 2 has the form of .*?, except for:.*?<gr:pub-gruu uri="sip:/s);
    expect(text).toMatch(/200 OK of step 6, variant 2 has the form of .*?, except for:\s*Contact: .*pub-gruu=/);
    expect(times(text, '401 Unauthorized of step 4, variant')).toBe(0);
  });

  it('has each row that may apply once, with its condition, and no other', () => {
    expect(rowOf(html, 'A.1.1.via.port')).toEqual([['Via', 'A2, over UDP', expect.stringContaining('server port')]]);
    expect(text).toContain('A2 IMS security: a later REGISTER');
    const rows = ['A.1.4.event', 'sip.grammar', 'A.1.1.authorization.absent', 'v6.register.cseq'];
    expect(rows.map((id) => rowOf(html, id).length)).toEqual([1, 1, 0, 0]);
  });

  it('has only its own requirements, readings and terms', () => {
    const parts = ['REAUTH-1', 'DEREG-1', 'Globally Routable', 'GPRS-IMS-Bundled'];
    expect(parts.map((part) => text.includes(part))).toEqual([true, false, true, false]);
    expect(times(text, 'the comment in the expected sequence')).toBe(1);
  });
});

it('refers to a body and a message that the case has shown already', async () => {
  const text = textOf(await review(['11.1'], {}));
  expect(times(text, 'aor="{AssociatedTelUri}"')).toBe(1);
  expect(times(text, 'The same text as under')).toBe(1);
  expect(times(text, 'aor="tel:')).toBe(1);
});

it('lays out a body that the SS sends on one line', async () => {
  expect(textOf(await review(['OWN-5'], {}))).toMatch(
    /^ {4}<contact [^>]*expires="900".*>\n {6}<uri>sip:[^<]*<\/uri>$/m,
  );
});

it('has the tables of IPv6 Ready, with their requirements, in place of Annex A', async () => {
  const html = await review(['UE-RG-B-3-AKA'], {});
  expect(rowOf(html, 'v6.register.via.port')[0][2]).toContain('TS24229-5.1-189');
  expect(html).not.toContain('<code>A.1.1.');
});

describe("a lab's own feature", () => {
  const REGISTERED =
    'the UE has discovered the P-CSCF and registered for 120 seconds with IMS security by the generic procedure of Annex C.2';
  const FEATURE = `@case:LAB-1
Feature: LAB-1 <script>name</script>
  <script>text</script> ![i](image.png)

  Background:
    # <img src=heading>
    Given the attenuator is set to <img src=step>
      | <img src=cell> |

  Rule: A registered UE
    Background:
      Given ${REGISTERED}

    @refresh
    Scenario: It refreshes
      When step 1: the UE sends a REGISTER 60 seconds after the last 200 OK for REGISTER
      And step 2: the SS responds to the REGISTER with 200 OK

    Scenario: It is expected to keep quiet
      When step 1: the UE leaves its registration as it is for 100 seconds
      And step 2: the UE starts a new registration within 5 seconds

  Rule: Another rule
    Scenario: It waits
      Given the attenuator is set to 3 dB
        """
        </pre><script>body</script>
        """
      And ${REGISTERED}
      When step 1: the SS waits for 5 seconds
`;

  it('shows backgrounds, rules and its own steps, and keeps their markup as text', async () => {
    const html = await reviewOwn(FEATURE);
    expect(html).not.toMatch(/<script|<img/);
    expect(textOf(html)).toMatch(/Background.*Rule: A registered UE.*Background.*It refreshes.*Rule: Another rule/s);
    expect(stepWith(html, 'set to <img src=step>')).toMatch(/<img src=cell>.*The lab's own step/s);
    expect(stepWith(html, 'registered for 120 seconds')).toContain('default message A.1.4');
    expect(times(textOf(html), 'The reference UE could not finish this scenario')).toBe(1);
  });

  it('leaves out what --tags does not choose, and says so', async () => {
    const text = textOf(await reviewOwn(FEATURE, '--tags', '@refresh'));
    expect(text).toContain('Only some scenarios');
    expect(text).not.toMatch(/keep quiet|Another rule/);
  });
});
