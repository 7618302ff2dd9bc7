import sys

from strikeline_app.cli.main import main

sys.exit(main())
