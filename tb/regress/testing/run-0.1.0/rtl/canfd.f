canfd.sv
