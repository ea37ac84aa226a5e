using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using SdeCluster.Inference.Results;

namespace SdeCluster.Formats.Writing;

/// <summary>The JSON Schema of result.json, made from the types that write it. It allows further fields, since later versions add them.</summary>
internal static class ResultSchema
{
    public static string Text()
    {
        var options = new JsonSerializerOptions(Json.Options)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
            WriteIndented = true,
            NewLine = "\n",
        };
        var schema = options
            .GetJsonSchemaAsNode(
                typeof(SweepResult),
                new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Describe }
            )
            .AsObject();
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", "SdeCluster result.json");
        return schema.ToJsonString(options) + "\n";
    }

    // The exporter cannot see into a converter, and would allow any value.
    private static JsonNode Describe(JsonSchemaExporterContext context, JsonNode schema) =>
        context.PropertyInfo?.CustomConverter is UnknownAsNull
            ? new JsonObject { ["type"] = new JsonArray("number", "null") }
            : schema;
}
