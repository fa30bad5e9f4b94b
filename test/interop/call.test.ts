// baresip, which we did not write, makes a call to the SS, and tshark reads what the SS has sent.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { copyOfExample, loopbackOnly, runCase } from './command.js';

const feature = (ending) => `@case:LAB
Feature: LAB A call
  Scenario: The UE calls
    Given the UE can make a call
    And the UE has discovered the P-CSCF and registered with SIP Digest by the generic procedure of Annex C.2b, up to its step 5
    When step 1: the user calls the far end, and the UE sends an INVITE
    And step 2: the SS responds to the INVITE with 100 Trying
    And step 3: the SS responds to the INVITE with 180 Ringing
    And step 4: the SS responds to the INVITE with 200 OK and an SDP answer
    And step 5: the UE sends an ACK
    And step 6: ${ending[0]}
    And step 7: ${ending[1]}
`;
const ENDINGS = {
  SS: ['the SS sends a BYE', 'the UE responds to the BYE with 200 OK'],
  UE: ['the user hangs up, and the UE sends a BYE', 'the SS responds to the BYE with 200 OK'],
};
const FIELDS = ['sip.Method', 'sip.Status-Code', 'sdp.media', '_ws.malformed', '_ws.expert.severity'];
const WARNING = 0x600000;

it.each([
  ['UDP', 'SS'],
  ['TCP', 'SS'],
  ['UDP', 'UE'],
])('baresip registers and calls over %s, and the %s hangs up', async (transport, party) => {
  const bench = copyOfExample('baresip/calls.yaml');
  const [accounts, file] = ['accounts', 'LAB.feature'].map((name) => join(dirname(bench), name));
  writeFileSync(
    accounts,
    readFileSync(accounts, 'utf8').replace(':5060', `:5060;transport=${transport.toLowerCase()}`),
  );
  writeFileSync(file, feature(ENDINGS[party]));
  const { scenario, messages, out } = await runCase(loopbackOnly(), file, bench, '--no-html');
  expect([scenario.verdict, scenario.reason]).toEqual(['PASS', '']);
  const call = messages.filter(({ role }) => role === 'procedure').slice(4);
  expect(call.map(({ from, title }) => `${from} ${title.split(' ')[0]}`)).toEqual([
    ...['UE INVITE', 'SS 100', 'SS 180', 'SS 200', 'UE ACK'],
    ...[`${party} BYE`, `${party === 'SS' ? 'UE' : 'SS'} 200`],
  ]);
  // The ACK follows Record-Route, which names no transport and so stands for UDP (RFC 3263 4.1).
  expect(call.map((message) => message.transport)).toEqual(Array(7).fill(transport).with(4, 'UDP'));

  const capture = join(out, 'captures', scenario.id, 'wire.pcapng');
  const options = ['-n', '-r', capture, '-Y', 'sip', '-T', 'json', ...FIELDS.flatMap((name) => ['-e', name])];
  const frames = JSON.parse(String(execFileSync('tshark', options, { stdio: 'pipe' }))).map(
    ({ _source }) => _source.layers,
  );
  expect(frames.flatMap((frame) => frame['sip.Method'] ?? frame['sip.Status-Code'])).toEqual(
    messages.map(({ title }) => title.split(' ')[0]),
  );
  expect(frames.flatMap((frame) => frame['sdp.media'] ?? [])).toContain('audio 3456 RTP/AVP 0');
  const faulty = (frame) => frame['_ws.malformed'] || frame['_ws.expert.severity']?.some((level) => level >= WARNING);
  expect(frames.filter(faulty)).toEqual([]);
});
