// All that simulations change in the process. It is in place only while at least one of them runs.
import { stopTrackingTasks, trackTasks } from './async-context.js';
import { unwrapCombinators, wrapCombinators } from './promise-combinators.js';
import { listenForRejections, stopListeningForRejections } from './unhandled-rejections.js';

let simulations = 0;

export function addProcessHooks(): void {
  if (simulations++ > 0) return;
  trackTasks();
  wrapCombinators();
  listenForRejections();
}

export function removeProcessHooks(): void {
  if (--simulations > 0) return;
  stopTrackingTasks();
  unwrapCombinators();
  stopListeningForRejections();
}
