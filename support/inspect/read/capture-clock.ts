// What the timestamps of a capture say about the capture itself: that its clock was set, or that it was paused.
import type { Stamp } from '../../packets/capture-file.js';
import type { BlindSpot } from '../observation.js';
import { addBlindSpot } from '../observation.js';

/** Milliseconds. The frames of several interfaces are written out of order by less. */
const DISORDER = 2000;
/** A month. No registration waits that long, but a device that learns the date jumps by more. */
const LEAP = 30 * 86_400_000;
/** Traffic is steady if it lasts this many milliseconds and frames without a pause. */
const STEADY = { time: 10_000, frames: 16 };
const PAUSE = 10_000;

export class CaptureClock {
  readonly blindSpots: BlindSpot[] = [];
  /** The frame at which the time first jumps. */
  firstStep: number | undefined;
  #last: Stamp = { frame: 0, time: 0 };
  /** The first frame since the latest pause. */
  #resumed: Stamp = { frame: 1, time: 0 };
  /** A pause behind steady traffic. It counts once the traffic is steady again. */
  #pause: BlindSpot | undefined;

  get time(): number {
    return this.#last.time;
  }

  see(stamp: Stamp): void {
    const last = this.#last;
    const step = stamp.time - last.time;
    if (step < -DISORDER || step > PAUSE) {
      const spot = { after: last.frame, before: stamp.frame, since: Math.min(last.time, stamp.time) };
      const stepped = step < 0 || step > LEAP;
      if (stepped) {
        this.firstStep ??= stamp.frame;
        addBlindSpot(this.blindSpots, { ...spot, cause: 'clock' });
      }
      this.#pause = !stepped && this.#isSteady(last) ? { ...spot, cause: 'pause' } : undefined;
      this.#resumed = stamp;
    } else if (this.#pause && this.#isSteady(stamp)) {
      addBlindSpot(this.blindSpots, this.#pause);
      this.#pause = undefined;
    }
    this.#last = stamp;
  }

  #isSteady({ frame, time }: Stamp): boolean {
    return frame - this.#resumed.frame >= STEADY.frames && time - this.#resumed.time >= STEADY.time;
  }
}
