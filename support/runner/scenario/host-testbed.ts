// This machine's network, with a real UE.
import { ipsecModeOf } from '../../bench/bench.js';
import { UeControl } from '../../bench/ue-control.js';
import { Capture } from '../../network/capture/capture.js';
import { RealClock } from '../../network/host/clock.js';
import { openHostLink } from '../../network/host/link.js';
import type { Progress } from './run-context.js';
import type { Testbed, TestbedOptions } from './testbed.js';

export async function hostTestbed(
  { bench, security, ueSecurity = security, mask, abort }: TestbedOptions,
  scenario: { case: string; name: string },
  progress: Progress | undefined,
): Promise<Testbed> {
  const { address, port } = bench.ss;
  const clock = new RealClock(bench.timing.scale);
  const capture = new Capture(clock, { mask: (bytes) => mask.bytes(bytes), scale: bench.timing.scale });
  if (bench.ue.address !== undefined) capture.focus(bench.ue.address);
  const link = await openHostLink({ address, clock, capture, ipsec: ipsecModeOf(bench, security) });
  const environment = {
    IMS_CASE: scenario.case,
    IMS_SCENARIO: scenario.name,
    IMS_SECURITY: ueSecurity,
    IMS_SS_ADDRESS: address,
    IMS_SS_PORT: String(port),
    IMS_BENCH: bench.file ?? '',
  };
  const control = new UeControl({
    commands: bench.ue.control,
    environment,
    mask,
    prompt: (text) => progress?.prompt(text),
  });
  let switchedOn = false;
  return {
    clock,
    link,
    capture,
    ue: {
      deregistersByHand: bench.ue.control.deregister === undefined,
      hangsUpByHand: bench.ue.control.hangUp === undefined,
      switchOn: () => {
        switchedOn = true;
        void control.start().failed.then((failure) => abort(new Error(failure)));
        return Promise.resolve();
      },
      // Not awaited: the command may return only when the SS has answered.
      deregister: () => void control.deregister().catch(abort),
      call: (callee) => void control.call(callee).catch(abort),
      hangUp: () => void control.hangUp().catch(abort),
      switchCapability: (on) => void control.switchCapability(on).catch(abort),
      switchesByHand: (on) => bench.ue.control[on ? 'capabilityOn' : 'capabilityOff'] === undefined,
      outputOf: (command) => control.outputOf(command),
      found: (ueAddress) => capture.focus(ueAddress),
    },
    close: async () => {
      const notes = switchedOn ? await control.stop() : [];
      await link.close();
      return notes;
    },
  };
}
