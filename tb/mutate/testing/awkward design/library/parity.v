// Verilog-2001, and only found through the library folder.
(* keep_hierarchy *)
module parity (data, odd);
  parameter WIDTH = 1;
  input [WIDTH-1:0] data;
  output odd;
  assign odd = ^data;
endmodule
