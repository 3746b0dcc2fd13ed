`define NEXT(value) ((value) + `STEP)
`define COVER(name, condition) name: cover property (@(posedge clk) condition);
