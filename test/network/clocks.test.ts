import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { RealClock } from '../../support/network/host/clock.js';
import { SimulatedClock } from '../../support/network/simulated/clock.js';

const sleep = (clock, delay) => new Promise<void>((resolve) => clock.after(delay, resolve));

describe('the simulated clock', () => {
  it('runs timers by time, then in the order of their setting, without the cancelled ones', async () => {
    const timers = fc.array(fc.record({ delay: fc.nat(20), cancelled: fc.boolean() }), { maxLength: 80, size: 'max' });
    const property = fc.asyncProperty(timers, async (plan) => {
      const clock = new SimulatedClock();
      const ran = [];
      plan.forEach(({ delay, cancelled }, index) => {
        const timer = clock.after(delay, () => ran.push([clock.now(), index]));
        if (cancelled) timer.cancel();
      });
      await clock.until(sleep(clock, 21));
      const expected = plan.flatMap(({ delay, cancelled }, index) => (cancelled ? [] : [[delay, index]]));
      expect(ran).toEqual(expected.sort((a, b) => a[0] - b[0]));
    });
    await fc.assert(property, { seed: 1 });
  });

  it('lets promises settle between timers, and stops with the awaited one', async () => {
    const clock = new SimulatedClock();
    const later = vi.fn();
    const pending = sleep(clock, 10).then(async () => {
      for (let step = 0; step < 100; step++) await Promise.resolve();
      return 'done';
    });
    clock.after(10, later);
    expect(await clock.until(pending)).toBe('done');
    expect(later).not.toHaveBeenCalled();
    expect(clock.epochTime(clock.now()) - clock.epochTime(0)).toBe(10);
  });

  it('lets real events in while timers never end', async () => {
    const clock = new SimulatedClock();
    const tick = () => clock.after(1, tick);
    tick();
    const interrupt = new Promise((_, reject) => setTimeout(() => reject(new Error('interrupted')), 5));
    await expect(clock.until(interrupt)).rejects.toThrow('interrupted');
  });

  it('rejects a wait that cannot end', async () => {
    await expect(new SimulatedClock().until(new Promise(() => {}))).rejects.toThrow('no timer left');
  });
});

describe('the real clock', () => {
  afterEach(() => vi.useRealTimers());

  it.each([
    [1, 2 ** 32],
    [50, 60_000],
  ])('at scale %d waits out %d ms of protocol time', (scale, delay) => {
    vi.useFakeTimers();
    const clock = new RealClock(scale);
    const [action, cancelled] = [vi.fn(), vi.fn()];
    clock.after(delay, action);
    const timer = clock.after(delay, cancelled);
    vi.advanceTimersByTime(delay / scale - 1);
    expect(action).not.toHaveBeenCalled();
    timer.cancel();
    vi.advanceTimersByTime(1);
    expect(action).toHaveBeenCalledOnce();
    expect(cancelled).not.toHaveBeenCalled();
    expect(clock.now()).toBe(delay);
  });

  it('gives unscaled wall time to captures', () => {
    const clock = new RealClock(50);
    expect(clock.epochTime(50_000) - clock.epochTime(0)).toBeCloseTo(1000);
    expect(Math.abs(clock.epochTime(clock.now()) - Date.now())).toBeLessThan(60_000);
  });
});
