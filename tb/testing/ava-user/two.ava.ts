import test from 'ava';
import { runForEver } from './endless.js';
import { declareTests } from './shared-tests.js';

declareTests(test, 10);
test('endless', () => runForEver());
