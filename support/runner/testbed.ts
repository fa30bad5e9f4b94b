// What the SS is plugged into: a simulated network with the reference UE, or this machine's network with a real UE.
import type { Bench, Security } from '../bench/bench.js';
import type { SecretMask } from '../bench/secrets.js';
import { UeControl } from '../bench/ue-control.js';
import type { Profile } from '../conformance/check.js';
import { Capture } from '../network/capture.js';
import type { Clock } from '../network/clock.js';
import { openHostLink } from '../network/host-link.js';
import type { IpsecMode, Link } from '../network/link.js';
import { RealClock } from '../network/real-clock.js';
import { SimulatedClock } from '../network/simulated-clock.js';
import { SimulatedNetwork } from '../network/simulated-network.js';
import { ReferenceUe, ueSettingsOf } from '../reference-ue/index.js';
import type { UeSwitch } from '../simulator/procedures/trial.js';
import type { Progress, Simulation } from './run-context.js';

export interface Testbed {
  readonly clock: Clock;
  readonly link: Link;
  readonly capture: Capture;
  readonly ue: UeSwitch;
  /** Switches the UE off, if it was switched on, and closes the link. Resolves to notes. */
  close(): Promise<string[]>;
}

export interface TestbedOptions {
  readonly bench: Bench;
  readonly security: Security;
  readonly profile: Profile;
  readonly mask: SecretMask;
  /** Ends the scenario from outside a step. */
  readonly abort: (reason: Error) => void;
}

export const ipsecModeOf = ({ ss }: Bench, security: Security): IpsecMode =>
  security === 'ims-aka' ? ss.ipsec : 'ports-only';

export function simulatedTestbed(
  { bench, security, profile, mask }: TestbedOptions,
  simulation: Simulation = {},
): Testbed {
  const clock = new SimulatedClock();
  const capture = new Capture(clock, { mask: (bytes) => mask.bytes(bytes) });
  const network = new SimulatedNetwork(clock, simulation.conditions);
  const ipsec = ipsecModeOf(bench, security);
  const link = network.link(bench.ss.address, { ipsec, capture });
  const ueLink = network.link(bench.ue.address ?? '192.0.2.2', { ipsec });
  // IPv6 Ready's messages all use UDP, and some of its observable results apply only there.
  const settings = { ...ueSettingsOf(bench, security), ...(profile === 'ipv6-ready' && { transport: 'UDP' as const }) };
  const ue =
    simulation.ue?.({ link: ueLink, clock, settings, network }) ??
    new ReferenceUe(ueLink, clock, settings, simulation.fault?.conduct());
  return {
    clock,
    link,
    capture,
    ue: {
      deregistersByHand: false,
      switchOn: () => ue.start(),
      deregister: () => ue.deregister(),
      found: (address) => capture.focus(address),
    },
    close: async () => {
      ue.stop();
      await Promise.all([ueLink.close(), link.close()]);
      return [];
    },
  };
}

export async function hostTestbed(
  { bench, security, mask, abort }: TestbedOptions,
  scenario: { case: string; name: string },
  progress: Progress | undefined,
): Promise<Testbed> {
  const { address, port } = bench.ss;
  const clock = new RealClock(bench.timing.scale);
  const capture = new Capture(clock, { mask: (bytes) => mask.bytes(bytes) });
  if (bench.ue.address !== undefined) capture.focus(bench.ue.address);
  const link = await openHostLink({ address, clock, capture, ipsec: ipsecModeOf(bench, security) });
  const environment = {
    IMS_CASE: scenario.case,
    IMS_SCENARIO: scenario.name,
    IMS_SECURITY: security,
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
      switchOn: () => {
        switchedOn = true;
        void control.start().failed.then((failure) => abort(new Error(failure)));
        return Promise.resolve();
      },
      // Not awaited: the command may return only when the SS has answered.
      deregister: () => void control.deregister().catch(abort),
      found: (ueAddress) => capture.focus(ueAddress),
    },
    close: async () => {
      const notes = switchedOn ? await control.stop() : [];
      await link.close();
      return notes;
    },
  };
}
