// A Yosys techmap that gives each property a signal, high when a search has found what it wants.
`ifdef CELL
module witness (input found);
endmodule
`else
module \$assert (input A, EN);
  witness _TECHMAP_REPLACE_ (.found(EN && !A));
endmodule

module \$cover (input A, EN);
  witness _TECHMAP_REPLACE_ (.found(EN && A));
endmodule
`endif
