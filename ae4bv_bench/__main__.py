from ae4bv_bench.cli.main import main

main()
