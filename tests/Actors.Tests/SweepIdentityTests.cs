using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using SdeCluster.Inference;
using SdeCluster.Inference.Results;
using SdeCluster.Inference.Studies;
using SdeCluster.Inference.Upgrades;
using SdeCluster.Protocol;
using SdeCluster.Storage;
using SdeCluster.Storage.Runs;

namespace SdeCluster.Actors.Tests;

/// <summary>The files in Submissions, their ids and their fingerprints come from the first release's tool. Never make them again.</summary>
public class SweepIdentityTests
{
    private static readonly ReleaseContracts s_laterTable = new([
        new ReleasedField(nameof(Later), nameof(Later.Chains), 4, IsAdded: false),
        new ReleasedField(nameof(Later), nameof(Later.Seed), 1, IsAdded: false),
        FirstRelease.Added<Later>(nameof(Later.Lines), Array.Empty<int>()),
    ]);
    private static readonly JsonSerializerOptions s_laterStored = new() { TypeInfoResolver = s_laterTable.Stored };
    private static readonly JsonSerializerOptions s_laterCanonical = new()
    {
        TypeInfoResolver = s_laterTable.Canonical,
    };

    [Theory]
    [InlineData("defaults", "ar2-500-222d0bd130", "222d0bd130956f8501dfdb80853b295ad6a75c95d005f11e15dcb15be9c5edd9")]
    [InlineData("options", "sunspots-9380f966e1", "9380f966e1ddf496243d367f4030136aae097939126c28e60d9b444bc5eb28ef")]
    [InlineData("study", "pinned-5a6f3b1f07", "5a6f3b1f07b0aee16f5a3b48ed4336bd105537105920845c8bcca21d40908574")]
    public void What_the_release_stored_keeps_its_fingerprint_and_its_id(string name, string id, string fingerprint)
    {
        var submission = Json.Read<Submission>(File.ReadAllBytes(PathOf(name))).Checked();

        Assert.Equal(fingerprint, submission.Fingerprint());
        Assert.Equal(id, (submission with { Id = "other" }).WithContentId().Id);
    }

    [Fact]
    public void A_body_without_settings_is_read_as_the_release_read_it()
    {
        var values = Json.Write(Enumerable.Range(0, 100).Select(i => i * i % 17));
        var submission = Json.Read<Submission>($$"""{"id":"posted","series":[{"values":{{values}}}]}""");

        Assert.Equal(
            "910024dc01c343c2225598b3ce9b9fc67cce436b303f435c4c23d7479de676eb",
            submission.Checked().Fingerprint()
        );
    }

    [Fact]
    public void A_folder_that_the_release_claimed_awaits_the_same_work_only()
    {
        using var folder = new TemporaryFolder();
        File.Copy(PathOf("defaults"), folder["input.json"]);
        var claimed = Json.Read<Submission>(File.ReadAllBytes(PathOf("defaults")));
        var same = (claimed with { Settings = new() { Preset = Preset.Paper } }).Checked();

        Assert.True(RunFolder.AwaitsResults(folder.Path, same));
        Assert.False(RunFolder.AwaitsResults(folder.Path, same with { Settings = same.Settings with { Seed = 2 } }));
    }

    [Fact]
    public void Each_later_setting_changes_the_fingerprint_and_a_later_format_is_refused()
    {
        var released = Json.Read<Submission>(File.ReadAllBytes(PathOf("study"))).Checked();
        var process = released.Study.Processes[0];
        Submission With(KnownProcess first) =>
            released with
            {
                Study = released.Study with { Processes = [first, .. released.Study.Processes.Skip(1)] },
            };

        Submission[] later =
        [
            released with
            {
                Settings = released.Settings with { Lines = LineChoice.Auto },
            },
            released with
            {
                Settings = released.Settings with { Kernels = [Kernel.Arma] },
            },
            released with
            {
                Settings = released.Settings with { Peaks = new PeakRule(), PeakMethod = PeakMethod.Local },
            },
            released with
            {
                Study = released.Study with { Baselines = [Baseline.SpecAr] },
            },
            released with
            {
                Settings = released.Settings with { TimeSteps = 25 },
            },
            With(process with { Lines = [new KnownLine(0.1, 1)] }),
            With(new KnownProcess(process.Name, [new Piece(process.Length, []) { Ma = [0.5] }])),
        ];

        Assert.Distinct(later.Append(released).Select(submission => submission.Checked().Fingerprint()));

        Assert.Contains(
            "Update sde",
            Assert.Throws<InvalidInputException>((released with { FormatVersion = 3 }).Checked).Message
        );
    }

    [Fact]
    public void Every_field_of_a_stored_submission_has_one_line_in_the_table()
    {
        var fields = StoredTypes()
            .SelectMany(type => type.Properties.Select(property => $"{type.Type.Name}.{NameOf(property)}"));

        Assert.Equal(fields.Order(), FirstRelease.Fields.Select(field => $"{field.Owner}.{field.Name}").Order());
    }

    // The table cannot fill a constructor's parameter, so there the declared default must be the table's.
    [Fact]
    public void Every_field_can_take_its_value_in_the_table()
    {
        foreach (var type in StoredTypes())
        {
            foreach (var property in type.Properties)
            {
                var field = FirstRelease.Fields.Single(line =>
                    line.Owner == type.Type.Name && line.Name == NameOf(property)
                );
                Assert.False(field.IsAdded && property.IsRequired, $"{field} is absent from what the release stored.");
                if (property.AssociatedParameter is { HasDefaultValue: true } parameter)
                {
                    Assert.Equal(field.Value, parameter.DefaultValue);
                }

                if (field.Value is not (null or FirstRelease.Nested))
                {
                    Assert.IsAssignableFrom(property.PropertyType, field.Value);
                }
            }
        }
    }

    [Fact]
    public void An_absent_field_means_what_the_release_did_and_a_present_one_is_kept()
    {
        var absent = JsonSerializer.Deserialize<Later>("{}", s_laterStored);
        var present = JsonSerializer.Deserialize<Later>("""{"Lines":[7],"Chains":2}""", s_laterStored);

        Assert.Empty(absent.Lines);
        Assert.Equal(4, absent.Chains);
        Assert.Equal([7], present.Lines);
        Assert.Equal(2, present.Chains);
    }

    [Fact]
    public void An_added_field_enters_the_canonical_form_only_when_it_asks_for_something_new()
    {
        Assert.Equal(
            """{"Chains":8,"Seed":1}""",
            JsonSerializer.Serialize(new Later { Lines = new List<int>() }, s_laterCanonical)
        );
        Assert.Equal("""{"Chains":8,"Seed":1,"Lines":[1]}""", JsonSerializer.Serialize(new Later(), s_laterCanonical));
    }

    [Fact]
    public void A_field_without_a_line_is_refused_by_name()
    {
        var table = new ReleaseContracts([.. FirstRelease.Fields.Where(field => field.Name != nameof(PeakRule.Ratio))]);

        var error = Assert.Throws<InvalidOperationException>(() =>
            table.Stored.GetTypeInfo(typeof(PeakRule), Json.Options)
        );

        Assert.Contains("PeakRule.Ratio", error.Message);
    }

    private static string PathOf(string name) => Repository.PathOf($"tests/Actors.Tests/Submissions/{name}.json");

    private static string NameOf(JsonPropertyInfo property) => ((MemberInfo)property.AttributeProvider).Name;

    private static IEnumerable<JsonTypeInfo> StoredTypes() =>
        TypesWithin(typeof(Submission)).Concat(TypesWithin(typeof(SeriesInput)).Skip(1)).DistinctBy(type => type.Type);

    private static IEnumerable<JsonTypeInfo> TypesWithin(Type type)
    {
        var contract = Json.Options.GetTypeInfo(type);
        return contract.ElementType is { } element
            ? TypesWithin(element)
            : contract.Properties.SelectMany(property => TypesWithin(property.PropertyType)).Prepend(contract);
    }

    /// <summary>Settings as a later version might have them: a field added, a default changed, and the order too.</summary>
    private sealed record Later
    {
        public IReadOnlyList<int> Lines { get; init; } = [1];

        public int Seed { get; init; } = 1;

        public int Chains { get; init; } = 8;
    }
}
