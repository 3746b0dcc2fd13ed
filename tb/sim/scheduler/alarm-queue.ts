const UNSET = -1;
const IN_FRONT = -2;

/** Alarms of one time, whose work the kernel may be able to do while no other alarm is due. */
export interface AlarmGroup {
  add(alarm: QueuedAlarm): void;
  /** Runs the kernel to `time`, and on towards `limit` for as long as it can stand in for them. */
  run(time: number, limit: number): void;
}

/** An entry of the queue; it can be put in again and again. */
export abstract class QueuedAlarm {
  time = 0.5; // a fraction, so that V8 stores it as a double from the start
  order = 0.5;
  /** Its place in the heap, if it is not negative. */
  index = UNSET;
  group: AlarmGroup | undefined = undefined;

  get isSet(): boolean {
    return this.index !== UNSET;
  }

  abstract fire(): void;
}

function comesFirst(a: QueuedAlarm, b: QueuedAlarm): boolean {
  return a.time < b.time || (a.time === b.time && a.order < b.order);
}

/** A binary heap by time. Alarms of one time come out in the order in which they were set. */
export class AlarmQueue {
  /** An alarm that is set ahead of all others, as most are, never enters the heap. */
  front: QueuedAlarm | undefined = undefined;
  private readonly heap: QueuedAlarm[] = [];
  private size = 0;
  /** How many alarms have been set so far. */
  count = 0;
  /** Infinity if there is none. A field, since a getter's result would be allocated. */
  firstTime = Infinity;
  /** The same for all alarms but `front`. */
  heapTime = Infinity;

  /** This and `takeFirst` need a queue that is not empty. */
  get first(): QueuedAlarm {
    return this.front === undefined ? this.heap[0] : this.front;
  }

  /** Tells the group of the first alarm which of its own come first, and gives the next time. */
  gather(group: AlarmGroup): number {
    if (this.front !== undefined) group.add(this.front);
    return this.gatherFrom(0, group);
  }

  takeFirst(): QueuedAlarm {
    const { first } = this;
    this.remove(first);
    return first;
  }

  set(alarm: QueuedAlarm, time: number): void {
    alarm.order = this.count++;
    this.setInOrder(alarm, time);
  }

  /** For an alarm that has taken its `order` from `count` already. */
  setInOrder(alarm: QueuedAlarm, time: number): void {
    alarm.time = time;
    if (time < this.heapTime && alarm.index === IN_FRONT) {
      this.firstTime = time;
    } else if (time < this.heapTime && alarm.index === UNSET && this.front === undefined) {
      alarm.index = IN_FRONT;
      this.front = alarm;
      this.firstTime = time;
    } else {
      this.setAmongOthers(alarm);
    }
  }

  remove(alarm: QueuedAlarm): void {
    if (alarm.index === IN_FRONT) {
      alarm.index = UNSET;
      this.front = undefined;
      this.firstTime = this.heapTime;
    } else if (alarm.index !== UNSET) {
      this.removeFromHeap(alarm);
    }
  }

  private gatherFrom(index: number, group: AlarmGroup): number {
    if (index >= this.size) return Infinity;
    const alarm = this.heap[index];
    if (alarm.group !== group) return alarm.time;
    group.add(alarm);
    return Math.min(this.gatherFrom(2 * index + 1, group), this.gatherFrom(2 * index + 2, group));
  }

  private setAmongOthers(alarm: QueuedAlarm): void {
    const { front } = this;
    this.place(alarm, alarm.index < 0 ? this.size++ : alarm.index);
    if (front && !comesFirst(front, alarm)) {
      this.front = undefined;
      if (front !== alarm) this.place(front, this.size++);
    }
    this.updateTimes();
  }

  private removeFromHeap(alarm: QueuedAlarm): void {
    const hole = alarm.index;
    alarm.index = UNSET;
    const last = this.heap[--this.size];
    if (last !== alarm) this.place(last, hole);
    this.updateTimes();
  }

  private updateTimes(): void {
    this.heapTime = this.size > 0 ? this.heap[0].time : Infinity;
    this.firstTime = this.front ? this.front.time : this.heapTime;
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
