import { type Goal, GroupCollector, type Layout } from './collector.js';
import { CovergroupError } from './errors.js';
import { type BinTable, CrossTable, PointTable } from './tables.js';
import type { Covergroup, GroupBuilder } from './types.js';

/** Defines what to count. `define` runs once, at once. */
export function covergroup<Sample>(
  name: string,
  define: (group: GroupBuilder<Sample>) => void,
): Covergroup<Sample> {
  const tables: (PointTable<Sample> | CrossTable<Sample>)[] = [];
  let isDefined = false;
  const add = <Table extends (typeof tables)[number]>(table: Table): Table => {
    if (isDefined) table.refuse('it comes after the covergroup was defined');
    if (tables.some((other) => other.name === table.name)) table.refuse('the name is taken');
    tables.push(table);
    return table;
  };
  const builder = {
    point: (pointName: string, pick: PointTable<Sample>['pick'], bins: object) =>
      add(new PointTable(name, pointName, pick, bins)),
    cross: (crossName: string, points: Record<string, PointTable<Sample>>) => {
      const foreign = Object.keys(points).find((key) => !tables.includes(points[key]));
      if (foreign === undefined && Object.values(points).every((p) => p instanceof PointTable)) {
        return add(new CrossTable(name, crossName, points));
      }
      throw new CovergroupError(
        `Covergroup "${name}", "${crossName}": a cross takes only points of its own covergroup`,
      );
    },
  };
  define(builder as unknown as GroupBuilder<Sample>);
  isDefined = true;
  for (const table of tables) table.closed = true;
  if (tables.length === 0) throw new CovergroupError(`Covergroup "${name}" has no points`);

  let layout: Layout<Sample> | undefined;
  const group: Covergroup<Sample> = {
    name,
    points: tables.map((table) => table.name),
    exclusions: tables.flatMap((table) => table.exclusions),
    collector() {
      layout ??= { tables, goals: tables.flatMap(goalsOf) };
      return new GroupCollector(group, layout);
    },
  };
  return group;
}

function goalsOf(table: BinTable<never>, tableIndex: number): Goal[] {
  const goals: Goal[] = [];
  for (let index = 0; index < table.size; index++) {
    if (!table.isGoal(index)) continue;
    const cross = table instanceof CrossTable && { cross: table.binsOf(index) };
    const bin = { point: table.name, name: table.nameOf(index), ...cross };
    goals.push({ table: tableIndex, index, bin });
  }
  return goals;
}
