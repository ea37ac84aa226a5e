using System.Globalization;
using SdeCluster.Inference.Models;
using SdeCluster.Inference.Preparing;
using SdeCluster.Inference.Summaries;

namespace SdeCluster.Formats.Writing;

/// <summary>A chain's kept draws in CmdStan's CSV form, which cmdstanr, cmdstanpy, posterior and ArviZ read.</summary>
internal static class StanCsv
{
    public const string Folder = "draws";

    public static IEnumerable<string> Files(string folder) =>
        Directory.Exists(Path.Combine(folder, Folder))
            ? Directory.GetFiles(Path.Combine(folder, Folder), "sde-chain-*.csv")
            : [];

    public static string PathOf(string folder, int chain) => Path.Combine(folder, Folder, $"sde-chain-{chain + 1}.csv");

    /// <param name="problem">The series and settings.</param>
    /// <param name="posterior">The model's chains.</param>
    /// <param name="chain">Counted from 0.</param>
    public static string Of(Problem problem, ModelPosterior posterior, int chain)
    {
        var (schedule, id, draws) = (posterior.Schedule, posterior.Model.Id, posterior.Chains[chain]);
        var columns = posterior.Columns();

        // Readers expect this column.
        columns.Insert(1, new DrawColumn("accept_stat__", _ => 0));

        // The readers take fixed_param to mean that there are no step sizes or tree depths to look for.
        // cmdstanpy 1.2 looks up the metric before it finds that out.
        string[] comments =
        [
            "stan_version_major = 2",
            "stan_version_minor = 36",
            "stan_version_patch = 0",
            $"model = sde_{id.Kernel.ToString().ToLowerInvariant()}{(id.SplineBases is { } bases ? $"_{bases}" : "")}_model",
            "method = sample",
            "  sample",
            $"    num_samples = {schedule.Iterations - schedule.BurnIn}",
            $"    num_warmup = {schedule.BurnIn}",
            "    save_warmup = 0",
            $"    thin = {schedule.Stride}",
            "    algorithm = fixed_param",
            "    metric = unit_e",
            $"id = {chain + 1}",
            "random",
            $"  seed = {problem.Settings.Seed}",
            "output",
            "  sig_figs = 17",
            "num_threads = 1",
        ];
        string[] times =
        [
            "",
            " Elapsed Time: 0 seconds (Warm-up)",
            "               0 seconds (Sampling)",
            "               0 seconds (Total)",
            "",
        ];
        var rows = draws.Select(draw =>
            string.Join(
                ',',
                columns
                    .Select(column => column.Value(draw))
                    .Select(value => double.IsNaN(value) ? "nan" : value.ToString(CultureInfo.InvariantCulture))
            )
        );
        return string.Join(
            '\n',
            [
                .. comments.Select(line => $"# {line}"),
                string.Join(',', columns.Select(column => column.Name)),
                .. rows,
                .. times.Select(line => $"# {line}"),
                "",
            ]
        );
    }
}
