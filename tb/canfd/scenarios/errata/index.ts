import type { Scenario } from '../../scenario.js';
import { cancelAndRefill } from './cancel.js';
import { errorStateBothWays, lastCrcBit } from './errors.js';
import { nonstopHost, stalledHost } from './host-contention.js';
import { exceptionOnQuietBus, recoveryAmidErrors, sofAtEndOfIntegration } from './integration.js';
import { lostInterrupt } from './lost-interrupt.js';
import {
  frameAfterError,
  lateTxInterrupt,
  loopbackFrameCutShort,
  rxOverrun,
  txAccounting,
} from './queues.js';
import { requestAtFrameEnd, requestInIntermission, singleShotArbitration } from './requests.js';
import { readsDuringUpdate } from './torn-reads.js';

/** Bugs that have shipped in other controllers. docs/sign-off/results.md names their sources. */
export const ERRATA_SCENARIOS: readonly Scenario[] = [
  lateTxInterrupt,
  txAccounting,
  rxOverrun,
  errorStateBothWays,
  requestInIntermission,
  exceptionOnQuietBus,
  sofAtEndOfIntegration,
  singleShotArbitration,
  cancelAndRefill,
  nonstopHost,
  stalledHost,
  readsDuringUpdate,
  lostInterrupt,
  recoveryAmidErrors,
  frameAfterError,
  loopbackFrameCutShort,
  requestAtFrameEnd,
  lastCrcBit,
];
