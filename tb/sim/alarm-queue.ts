/** An entry of the queue; it can be put in again and again. */
export class QueuedAlarm {
  time = 0.5; // a fraction, so that V8 stores it as a double from the start
  order = 0.5;
  /** Its place in the heap, or -1. */
  index = -1;

  constructor(readonly callback: () => void) {}
}

function comesFirst(a: QueuedAlarm, b: QueuedAlarm): boolean {
  return a.time < b.time || (a.time === b.time && a.order < b.order);
}

/** A binary heap by time. Alarms of one time come out in the order in which they were set. */
export class AlarmQueue {
  private readonly heap: QueuedAlarm[] = [];
  private size = 0;
  /** How many alarms have been set so far. */
  count = 0;
  /** Infinity if there is none. A field, since a getter's result would be allocated. */
  firstTime = Infinity;

  get first(): QueuedAlarm | undefined {
    return this.size > 0 ? this.heap[0] : undefined;
  }

  set(alarm: QueuedAlarm, time: number): void {
    alarm.time = time;
    alarm.order = this.count++;
    this.place(alarm, alarm.index < 0 ? this.size++ : alarm.index);
    this.firstTime = this.heap[0].time;
  }

  remove(alarm: QueuedAlarm): void {
    const hole = alarm.index;
    if (hole < 0) return;
    alarm.index = -1;
    const last = this.heap[--this.size];
    if (last !== alarm) this.place(last, hole);
    this.firstTime = this.size > 0 ? this.heap[0].time : Infinity;
  }

  private place(alarm: QueuedAlarm, start: number): void {
    const heap = this.heap;
    let hole = start;
    while (hole > 0 && comesFirst(alarm, heap[(hole - 1) >> 1])) {
      hole = this.move((hole - 1) >> 1, hole);
    }
    for (let child = 2 * hole + 1; child < this.size; child = 2 * hole + 1) {
      if (child + 1 < this.size && comesFirst(heap[child + 1], heap[child])) child++;
      if (!comesFirst(heap[child], alarm)) break;
      hole = this.move(child, hole);
    }
    heap[hole] = alarm;
    alarm.index = hole;
  }

  /** Returns the hole that the move leaves. */
  private move(from: number, to: number): number {
    this.heap[to] = this.heap[from];
    this.heap[to].index = to;
    return from;
  }
}
