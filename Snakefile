# data → graph → spectrum → priors → kernels → trials or a prediction → report
#
# Without a config of your own, this runs the paper's four experiments in config.yaml.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/resources.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/model.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/parts.smk"
include: "workflow/rules/benchmark.smk"


rule all:
    default_target: True
    input:
        all_records,
        final_results(),
