export type { EngineStep } from './engine-step.js';
export { type Finding, Mismatch, TooManyStates, UndefinedBehaviour } from './errors.js';
export { Scoreboard, type ScoreboardOptions } from './scoreboard.js';
export { type CrossingWindows, crossingWindows } from './windows.js';
