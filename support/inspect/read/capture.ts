import type { AkaKey } from '../../auth/aka.js';
import { UsageError } from '../../errors.js';
import type { CapturedFrame } from '../../packets/capture-file.js';
import { readFrames } from '../../packets/capture-file.js';
import { LINK_LAYERS } from '../../packets/encapsulation.js';
import { EXPORTED_PDU_LINK_TYPE, readExportedPdu } from '../../packets/exported-pdu.js';
import type { Input } from '../../packets/input.js';
import { count } from '../../text.js';
import type { Recording } from '../observation.js';
import { hasAddresses } from '../ues-by-content.js';
import { CaptureClock } from './capture-clock.js';
import { Dissector } from './dissector.js';

export async function readCapture(
  input: Input,
  akaKey: AkaKey | undefined,
  warn: (text: string) => void,
): Promise<Recording> {
  const dissector = new Dissector(akaKey);
  const clock = new CaptureClock();
  const linkTypes = new Map<number, number>();
  const visit = ({ frame, time, linkType, bytes }: CapturedFrame): void => {
    linkTypes.set(linkType, (linkTypes.get(linkType) ?? 0) + 1);
    clock.see({ frame, time });
    const unwrap = LINK_LAYERS.get(linkType);
    if (unwrap) dissector.frame(bytes, unwrap(bytes), { frame, time });
    else if (linkType === EXPORTED_PDU_LINK_TYPE) dissector.exported(readExportedPdu(bytes), { frame, time });
  };
  const { comments, dropped, end } = await readFrames(input, visit, warn);
  const foreign = [...linkTypes].filter(([type]) => !LINK_LAYERS.has(type) && type !== EXPORTED_PDU_LINK_TYPE);
  for (const [linkType, frames] of foreign) {
    const problem = `link type ${linkType}, which is not Ethernet, Linux cooked, loopback, raw IP, PKTAP or exported PDUs`;
    if (foreign.length === linkTypes.size) throw new UsageError(`Its frames have ${problem}.`);
    warn(`Left out: ${count(frames, 'frame')} of ${problem}.`);
  }
  dissector.end();

  const { contents, modemLog } = dissector;
  let observations = dissector.observations.sort((a, b) => a.frame - b.frame);
  if (modemLog && !observations.every(hasAddresses)) {
    // A modem may log a message twice: as SIP, and as the packets that carried it. Only the first is never encrypted.
    observations = observations.filter((observation) => !hasAddresses(observation) || !observation.espLost);
    warn("This is a modem's log, in which SCAT makes up addresses, ports and transport. Those rows are not judged.");
  }
  const { firstStep } = clock;
  if (firstStep) warn(`The capture's clock jumps at frame ${firstStep}. No time is judged across a jump.`);
  if (dropped) warn('The file says that the capture dropped packets.');
  for (const wrapper of contents.wrappers) warn(`Left out: SIP inside ${wrapper}, in a form that is not read.`);
  const selective = modemLog || linkTypes.has(EXPORTED_PDU_LINK_TYPE);
  const lossy = dropped || selective || foreign.length > 0 || contents.wrappers.size > 0;
  const blindSpots = new Map([...dissector.skips.byAddress, ['', clock.blindSpots]]);
  const last = firstStep ? clock.time : end;
  return { input: 'capture', observations, comments, end: last, lossy, blindSpots, contents: contents.list() };
}
