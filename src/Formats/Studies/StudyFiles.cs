using SdeCluster.Formats.Writing;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Sweeps;

namespace SdeCluster.Formats.Studies;

/// <summary>study.json: a study's design, its tables and every replicate's scores. It depends on the study file alone.</summary>
internal sealed record StudyResult(
    string Name,
    SweepSettings Settings,
    StudyDesign Design,
    IReadOnlyList<ReplicateResult> Replicates
)
{
    public int FormatVersion { get; init; } = 1;

    public IReadOnlyList<StudyTable> Tables { get; } = StudyTable.Of(Replicates);
}

/// <summary>Writes a study's tables as CSV, Markdown and LaTeX.</summary>
internal static class StudyFiles
{
    public const string Result = "study.json";

    private const string Tables = "tables";
    private const string Replicates = "replicates.csv";

    public static IReadOnlyList<string> All { get; } =
    [$"{Tables}.csv", $"{Tables}.md", $"{Tables}.tex", Replicates, Reports.Page.FileName, Result];

    public static void Write(string folder, StudyResult study)
    {
        CsvFile.Write(
            Path.Combine(folder, $"{Tables}.csv"),
            "process,length,method,metric,mean,standard_error,median,replicates",
            study.Tables.SelectMany(table =>
                table.Rows.SelectMany(row =>
                    row.Measures.Select(measure =>
                        new object?[]
                        {
                            table.Process,
                            table.Length,
                            row.Method,
                            Names.Of(measure.Key),
                            measure.Value.Mean,
                            measure.Value.StandardError,
                            measure.Value.Median,
                            measure.Value.Count,
                        }
                    )
                )
            )
        );
        CsvFile.Write(
            Path.Combine(folder, Replicates),
            "process,length,replicate,method,metric,value",
            study.Replicates.SelectMany(one =>
                one.Methods.SelectMany(method =>
                    method.Score.Measures.Select(measure =>
                        new object?[]
                        {
                            one.Process,
                            one.Length,
                            one.Replicate,
                            method.Method,
                            Names.Of(measure.Key),
                            measure.Value,
                        }
                    )
                )
            )
        );
        AtomicFile.WriteText(Path.Combine(folder, $"{Tables}.md"), string.Join('\n', StudyText.Markdown(study.Tables)));
        AtomicFile.WriteText(Path.Combine(folder, $"{Tables}.tex"), string.Join('\n', StudyText.Latex(study.Tables)));
        AtomicFile.Write(Path.Combine(folder, Result), Json.WriteBytes(study));
    }
}
