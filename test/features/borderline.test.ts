// UEs that come close to the line, from either side.
import { describe, expect, it } from 'vitest';
import * as edits from '../../dist/support/reference-ue/faults/edits.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { serialise } from '../../dist/support/sip/draft.js';
import { runScenario, tripped } from '../support/run.js';

const NAMES = { '11.2': 'without GRUU', 'H.11.2': 'without GRUU', '11.1': 'IMS security', '8.1': 'SHA-1' };

/** `behaviourOf` gets the UE's link, clock and network. */
async function outcome(caseId, behaviourOf, { settings = () => ({}), ...options } = {}) {
  const ue = (parts) =>
    new ReferenceUe(
      parts.link,
      parts.clock,
      { ...parts.settings, transport: 'UDP', ...settings(parts.settings) },
      behaviourOf(parts),
    );
  const record = await runScenario(caseId, { name: NAMES[caseId], ue, ...options });
  return [record.verdict, ...tripped(record)];
}

const delayed =
  (selects, milliseconds) =>
  ({ link, clock }) => ({
    outgoing: (outgoing) =>
      selects(outgoing)
        ? void clock.after(milliseconds, () => link.send(serialise(outgoing.draft), outgoing.path))
        : outgoing,
  });

describe('re-registration', () => {
  const deregistersFirst = ({ link }) => {
    let done = false;
    const bump = edits.change('CSeq', (value) => `${parseInt(value) + 1} REGISTER`);
    return {
      outgoing: (outgoing) => {
        if (outgoing.occasion === 'refresh' && !done) {
          done = true;
          const zero = edits.swap('Contact', 'expires=600000', 'expires=0')(outgoing);
          void link.send(serialise(edits.swap('Via', 'z9hG4bK', 'z9hG4bKx')(zero).draft), outgoing.path);
        }
        return done && edits.registers(outgoing) ? bump(outgoing) : outgoing;
      },
    };
  };

  it.each([
    ['8.2', 'timing.refresh.not-late'],
    ['11.2', 'timing.shortened.not-late'],
    ['H.11.2', 'timing.shortened.not-late'],
  ])('%s does not take a de-registration and a new REGISTER for a refresh', async (caseId, check) => {
    expect(await outcome(caseId, deregistersFirst)).toEqual(['FAIL', check]);
  });

  it.each([
    ['step 5', 29, edits.reauthentications, ['PASS']],
    ['step 5', 31, edits.reauthentications, ['FAIL', 'arrival.answer']],
    ['step 2', 55, edits.laterNotifyResponses, ['PASS']],
    ['step 2', 61, edits.laterNotifyResponses, ['FAIL', 'arrival.response']],
  ])('11.2 must end before the registration does: %s after %i s', async (_, seconds, selects, expected) => {
    expect(await outcome('11.2', delayed(selects, seconds * 1000))).toEqual(expected);
  });

  it('11.2 judges a request for resynchronisation in its test body', async () => {
    const resynchronises = (behaviour) => () => {
      let challenges = 0;
      return {
        ...behaviour,
        challenge: (opened) => (++challenges === 2 ? { ...opened, sqn: Buffer.alloc(6) } : opened),
      };
    };
    expect(await outcome('11.2', resynchronises({}))).toEqual(['PASS']);
    expect(await outcome('11.2', resynchronises(edits.edit(edits.on('refusal'), edits.inClear)))).toEqual([
      'FAIL',
      'sa.existing',
    ]);
  });
});

describe('the silence of 11.1', () => {
  const registersAgain =
    (rewrite, address) =>
    ({ link, clock, network }) => {
      let first;
      return {
        outgoing: (outgoing) => {
          first ??= outgoing;
          if (!edits.laterNotifyResponses(outgoing)) return outgoing;
          const text = serialise(first.draft)
            .toString()
            .replace('z9hG4bK', 'z9hG4bKn')
            .replace('Call-ID: ', 'Call-ID: n');
          const from = address ? network.link(address, { ipsec: 'esp' }) : link;
          const path = { ...first.path, local: { ...first.path.local, address: from.address } };
          clock.after(5000, () => from.send(Buffer.from(rewrite(text)), path));
          return outgoing;
        },
      };
    };
  const renamed = (text) => text.replaceAll('001010123456789', 'somebody');

  it.each([
    ['its identity from a new address', (text) => text, '192.0.2.3', ['FAIL', 'silence.rejected']],
    ['another identity from its own port', renamed, undefined, ['INCONC', 'silence.rejected']],
    ['another identity from another address', renamed, '192.0.2.3', ['PASS']],
  ])('with a REGISTER for %s', async (_, rewrite, address, expected) => {
    expect(await outcome('11.1', registersAgain(rewrite, address))).toEqual(expected);
  });

  it('does not blame a refresh that crosses the NOTIFY', async () => {
    // The NOTIFY leaves one second after the 200 OK.
    const crosses = () => ({ wait: (milliseconds, reason) => (reason === 'refresh' ? 992 : milliseconds) });
    expect(await outcome('11.1', crosses)).toEqual(['INCONC', 'silence.rejected']);
  });
});

describe('a bench file that does not fit the card is no fault of the UE', () => {
  it.each(['8.1', '9.1', '9.2'])('%s with another OPc', async (caseId) => {
    const settings = ({ akaKey }) => ({ akaKey: { ...akaKey, opc: Buffer.alloc(16, 1) } });
    expect((await outcome(caseId, () => ({}), { settings }))[0]).toBe('INCONC');
  });

  it('9.1 with an SQN that is behind, so that a third challenge is invalid', async () => {
    const ahead = () => ({ challenge: (opened) => ({ ...opened, sqn: Buffer.alloc(6) }) });
    expect(await outcome('9.1', ahead)).toEqual(['INCONC', 'arrival.answer']);
  });
});

describe('values that look right at a glance', () => {
  const access = (selects, value) => edits.edit(selects, edits.set('P-Access-Network-Info', value));

  it.each([
    ['one SPI for both ports', { offer: (fresh) => ({ ...fresh, spiS: fresh.spiC }) }, 'A.1.1.security-client.offer'],
    [
      'credentials without quotes',
      edits.edit(
        edits.registers,
        edits.change('Authorization', (value) => value.replaceAll('"', '')),
      ),
      'sip.grammar',
    ],
    [
      'an unknown access',
      access(edits.on('refresh'), '3GPP-E-UTRAN-X;utran-cell-id-3gpp=0010100010000001'),
      'A.1.1.access-network.cell',
    ],
    [
      'a cell of one digit',
      access(edits.on('refresh'), '3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0'),
      'A.1.1.access-network.cell',
    ],
    ['no access in the 200 OK', access(edits.notifyResponses, '???'), 'A.3.1.access-network'],
  ])('%s', async (_, behaviour, check) => {
    expect(await outcome('11.2', () => behaviour)).toEqual(['FAIL', check]);
  });
});
