// What the modules share beyond the register map.
package canfd_pkg;

  // The first word of frame element n in its area. An element has 18 words; the shifts keep
  // synthesis from spending a multiplier on that.
  function automatic logic [12:0] element_offset(input logic [5:0] n);
    element_offset = (13'(n) << 4) + (13'(n) << 1);
  endfunction

endpackage
