module mobgpu/tools

go 1.26.0
