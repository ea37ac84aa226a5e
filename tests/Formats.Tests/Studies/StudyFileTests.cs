using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Tests.Studies;

public class StudyFileTests
{
    private const string Process = "\n[[process]]\nname = \"mine\"\nlengths = 100\n";

    [Fact]
    public void The_built_in_studies_have_the_papers_settings()
    {
        var studies = StudyFile.BuiltIn.Select(StudyFile.Load).ToDictionary(study => study.Name);

        Assert.All(
            studies.Values.Where(study =>
                study.Name is not ("false-changes" or "real-signals" or "lines" or "drifting")
            ),
            study =>
                Assert.Equal(
                    (10_000, 10, 70, 1),
                    (
                        study.Settings.Iterations,
                        study.Settings.Bases[0],
                        study.Settings.Bases[^1],
                        study.Settings.Chains
                    )
                )
        );
        Assert.All(studies.Values.Where(study => study.Name is not ("real-signals" or "lines" or "drifting")), study =>
            Assert.True(
                SettingsRules.Resolve(study.Settings) is { HasArmaOrLines: false, PeakMethod: PeakMethod.Paper },
                study.Name
            )
        );
        Assert.Equal((50, 6), (studies["ar-500"].Design.Replicates, studies["ar-500"].Settings.Kernels.Count));
        Assert.Equal([1000, 1000, 1000], studies["ar-1000"].Design.Processes.Select(process => process.Length));
        Assert.Equal([1000, 2000], studies["three-segments"].Design.Processes[0].Cuts());
        Assert.Equal(1024, StudyFile.BuiltInProcess("Percival-Walden").Length);
    }

    [Theory]
    [InlineData("", "", Preset.Paper)]
    [InlineData("format = 1", "", Preset.Paper)]
    [InlineData("format = 2", "", Preset.Default)]
    [InlineData("format = 2", "preset = 'paper'", Preset.Paper)]
    [InlineData("", "preset = 'default'", Preset.Default)]
    public void Naming_bases_means_the_papers_model_only_in_format_1(string format, string preset, Preset expected)
    {
        var text = $"{format}\nlengths = [100]\n[model]\nbases = 8\n{preset}\n[[process]]\nar = []";

        Assert.Equal(expected, StudyFile.Parse(text, "study").Settings.Preset);
    }

    [Theory]
    [InlineData("real-signals")]
    [InlineData("lines")]
    public void The_later_studies_have_the_default_models(string name)
    {
        var usual = StudyFile.Parse("model.iterations = 3000", "usual").Settings;

        Assert.Equal(Inference.Results.Json.Write(usual), Inference.Results.Json.Write(StudyFile.Load(name).Settings));
    }

    [Theory]
    [InlineData("", 2, LineChoice.Auto, PeakMethod.Local)]
    [InlineData("[peaks]", 2, LineChoice.Auto, PeakMethod.Paper)]
    [InlineData("model.lines = 'none'", 2, LineChoice.None, PeakMethod.Local)]
    [InlineData("model.likelihood = 'both'", 1, LineChoice.None, PeakMethod.Paper)]
    [InlineData("model = { taper = 0.05, peak_method = 'local' }", 1, LineChoice.None, PeakMethod.Local)]
    [InlineData("format = 2\nmodel.taper = 0.05", 2, LineChoice.Auto, PeakMethod.Local)]
    [InlineData("format = 2\nmodel.preset = 'paper'", 1, LineChoice.None, PeakMethod.Paper)]
    public void Only_in_the_first_format_does_naming_a_model_mean_the_papers(
        string text,
        int kernels,
        LineChoice lines,
        PeakMethod peaks
    )
    {
        var settings = Presets.Fill(StudyFile.Parse(text, "mine").Settings);

        Assert.Equal((kernels, lines, peaks), (settings.Kernels.Count, settings.Lines, settings.PeakMethod));
    }

    [Fact]
    public void A_model_may_be_given_periods() =>
        Assert.Equal([12, 7.5], StudyFile.Parse("format = 2\nmodel.periods = [12, 7.5]", "mine").Settings.Periods);

    [Fact]
    public void The_papers_rule_of_peaks_is_refused_with_the_local_method()
    {
        var settings = StudyFile.Parse("model.peak_method = 'local'\n[peaks]\nwindow = 7", "mine").Settings;

        var refusal = Assert.Throws<InvalidInputException>(() => SettingsRules.Resolve(settings));

        Assert.Contains("PeakMethod.Local cannot go with", refusal.Message);
    }

    [Theory]
    [InlineData(Process + "ma = [1, 1]", "root on the unit circle")]
    [InlineData(Process + "ma = [nan]", "moving-average coefficients")]
    [InlineData(Process + "spectrum = '1 / f'", "at f = 0")]
    [InlineData(Process + "spectrum = '0.3 - f'", "at f = 0.3")]
    [InlineData(Process + "spectrum = '1'\nar = [0.5]", "both a spectrum and coefficients")]
    [InlineData(Process + "ar = []\nlines = [{ frequency = 0.5, amplitude = 1 }]", "between 0 and 0.5")]
    [InlineData(Process + "ar = []\nlines = [{ frequency = 0.1 }]", "'amplitude' in lines 1 must be given")]
    [InlineData("replicats = 3", "Unknown key 'replicats' at the top. Did you mean 'replicates'?")]
    [InlineData("[model]\nkernel = \"se\"", "Unknown key 'kernel' in [model]. Did you mean 'kernels'?")]
    [InlineData("[model]\niterations = \"many\"", "'iterations' in [model] must be a whole number")]
    [InlineData(Process + "ar = [0.5, 0.5]", "Process 'mine' is not stationary")]
    [InlineData(Process + "ar = [0.5]\nfinal_ar = [1.1]", "Process 'mine' is not stationary")]
    [InlineData(Process + "ar = [nan]", "Process 'mine' is not stationary")]
    [InlineData(Process, "'ar' in process 1 must be given")]
    [InlineData("format = 3", "Update sde")]
    [InlineData("replicates = = 3", "study.toml")]
    public void A_mistake_is_refused_by_name(string text, string message)
    {
        using var folder = new TemporaryFolder();

        Assert.Contains(
            message,
            Assert.Throws<InvalidInputException>(() => StudyFile.Load(folder.Write("study.toml", text))).Message
        );
    }

    [Fact]
    public void Tables_give_mean_and_standard_error_and_keep_names_as_text()
    {
        var tables = StudyTable.Of(
            new[] { 1.0, 2, 6 }.Select(
                (rmse, i) =>
                    new ReplicateResult(
                        @"a_b & \c|<i>",
                        50,
                        i + 1,
                        [new("se", new(new() { [Metric.Rmse] = rmse }, []))],
                        []
                    )
            )
        );

        Assert.DoesNotContain(StudyText.Layout(tables), table => table.Rows[0].Length == 1);
        Assert.Contains("| se     | 3.000 (1.528) |", StudyText.Markdown(tables));
        Assert.StartsWith(@"### a\_b \& \\c\|\<i\>", StudyText.Markdown(tables).First());
        Assert.Contains(@"se & 3.000 (1.528) \\", StudyText.Latex(tables));
        Assert.Contains(StudyText.Latex(tables), line =>
            line.StartsWith(@"\caption{a\_b \& \textbackslash{}c\textbar{}", StringComparison.Ordinal)
        );
    }
}
