using SdeCluster.Formats.Studies;
using SdeCluster.Inference;
using SdeCluster.Inference.Studies;

namespace SdeCluster.Formats.Tests.Studies;

public class StudyFileTests
{
    private const string Process = "\n[[process]]\nname = \"mine\"\nlengths = 100\n";

    [Fact]
    public void The_built_in_studies_have_the_papers_settings()
    {
        var studies = StudyFile.BuiltIn.Select(StudyFile.Load).ToDictionary(study => study.Name);

        Assert.All(studies.Values.Where(study => study.Name != "false-changes"), study =>
            Assert.Equal(
                (10_000, 10, 70, 1),
                (study.Settings.Iterations, study.Settings.Bases[0], study.Settings.Bases[^1], study.Settings.Chains)
            )
        );
        Assert.Equal((50, 6), (studies["ar-500"].Design.Replicates, studies["ar-500"].Settings.Kernels.Count));
        Assert.Equal([1000, 1000, 1000], studies["ar-1000"].Design.Processes.Select(process => process.Length));
        Assert.Equal([1000, 2000], studies["three-segments"].Design.Processes[0].Cuts());
        Assert.Equal(1024, StudyFile.BuiltInProcess("Percival-Walden").Length);
    }

    [Theory]
    [InlineData("replicats = 3", "Unknown key 'replicats' at the top. Did you mean 'replicates'?")]
    [InlineData("[model]\nkernel = \"se\"", "Unknown key 'kernel' in [model]. Did you mean 'kernels'?")]
    [InlineData("[model]\niterations = \"many\"", "'iterations' in [model] must be a whole number")]
    [InlineData(Process + "ar = [0.5, 0.5]", "Process 'mine' is not stationary")]
    [InlineData(Process + "ar = [0.5]\nfinal_ar = [1.1]", "Process 'mine' is not stationary")]
    [InlineData(Process + "ar = [nan]", "Process 'mine' is not stationary")]
    [InlineData(Process, "'ar' in process 1 must be given")]
    [InlineData("format = 2", "Update sde")]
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

        Assert.Contains("| se     | 3.000 (1.528) |", StudyText.Markdown(tables));
        Assert.StartsWith(@"### a\_b \& \\c\|\<i\>", StudyText.Markdown(tables).First());
        Assert.Contains(@"se & 3.000 (1.528) \\", StudyText.Latex(tables));
        Assert.Contains(StudyText.Latex(tables), line =>
            line.StartsWith(@"\caption{a\_b \& \textbackslash{}c\textbar{}", StringComparison.Ordinal)
        );
    }
}
